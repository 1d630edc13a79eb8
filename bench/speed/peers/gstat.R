# Usage: Rscript gstat.R NAME=VALUE...
# Does a job of the speed benchmark with gstat or nlme, on FOLDER/strip.csv, timing the computation alone.
# Writes FOLDER/answers.csv and FOLDER/times.csv.
suppressPackageStartupMessages({
  library(sp)
  library(gstat)
  library(nlme)
})
args <- commandArgs(trailingOnly = TRUE)
job <- type.convert(as.list(setNames(sub("^[^=]*=", "", args), sub("=.*", "", args))), as.is = TRUE)
samples <- read.csv(job$samples)
setwd(job$folder)

timed <- function(work) {
  took <- system.time(value <- work)
  list(seconds = c(took[["elapsed"]], took[["user.self"]] + took[["sys.self"]]), value = value)
}

read_targets <- function() {
  strip <- read.csv("strip.csv")
  if (job$task != "parcels") return(SpatialPointsDataFrame(strip[c("x", "y")], strip[c("c1", "c2")]))
  numbers <- regmatches(strip$WKT, gregexpr("[0-9.]+", strip$WKT))
  rings <- lapply(numbers, function(xy) Polygon(matrix(as.numeric(xy), ncol = 2, byrow = TRUE)))
  shapes <- Map(function(ring, id) Polygons(list(ring), id), rings, rownames(strip))
  SpatialPolygonsDataFrame(SpatialPolygons(shapes), strip[c("c1", "c2")])
}

# Each of the next two returns a function from targets to answers.
given_model <- function() {
  model <- vgm(job$sill, "Exp", job$scale, job$nugget)
  function(at) {
    k <- krige(value ~ c1 + c2, samples, at, model, nmax = if (job$neighbours > 0) job$neighbours else Inf,
               block = if (as.logical(job$block)) rep(job$cell, 2) else numeric(0), debug.level = 0)
    data.frame(pred = k$var1.pred, var = k$var1.var)
  }
}

# Logarithms, with half the limit for a non-detect. A small cell is its centre less the nugget, which is
# four times quicker than gstat's blocks. The variance within a target raises the mean of its values
# by exp(variance / 2); two points of a square are 0.52 sides apart on average.
fitted_model <- function() {
  samples$z <- log(as.numeric(sub("<", "", samples$value)) / ifelse(startsWith(samples$value, "<"), 2, 1))
  model <- fit.variogram(variogram(z ~ 1, samples), vgm(NA, "Exp", NA, NA))
  limit <- log(job$threshold) - variogramLine(model, dist_vector = 0.52 * job$cell)$gamma / 2
  signal <- vgm(model$psill[2], "Exp", model$range[2], Err = model$psill[1])
  function(at) {
    if (job$task == "simulate") {
      p <- rowMeans(krige(z ~ 1, samples, at, model, nmax = 32, nsim = 200, debug.level = 0)@data > log(job$threshold))
    } else {
      k <- krige(z ~ 1, samples, at, if (job$task == "parcels") model else signal, debug.level = 0)
      p <- pnorm(limit, k$var1.pred, sqrt(k$var1.var), lower.tail = FALSE)
    }
    setNames(data.frame(p), paste0("p_gt_", job$threshold))
  }
}

run_gstat <- function() {
  coordinates(samples) <<- ~ x + y
  targets <- read_targets()
  make <- if (as.logical(job$everyday)) fitted_model else given_model
  # Indexing and factoring are the time of two targets, taken after a first call has loaded R's code.
  make()(targets[1:2, ])
  fit <- timed(make())
  first <- timed(fit$value(targets[1:2, ]))
  strip <- timed(fit$value(targets))
  list(times = c(fit$seconds + first$seconds, strip$seconds - first$seconds), answers = strip$value)
}

run_nlme <- function() {
  fit <- timed(gls(value ~ c1 + c2, samples, corExp(c(job$scale, 0.1), form = ~ x + y, nugget = TRUE), method = "REML"))
  shape <- coef(fit$value$modelStruct$corStruct, unconstrained = FALSE)
  total <- fit$value$sigma^2
  list(times = c(fit$seconds, 0, 0), answers = data.frame(
    nugget = total * shape[["nugget"]], sill = total * (1 - shape[["nugget"]]), scale = shape[["range"]]
  ))
}

set.seed(1)
result <- if (job$peer == "nlme") run_nlme() else run_gstat()
write.csv(result$answers, "answers.csv", row.names = FALSE)
write.csv(as.list(setNames(result$times, c("set_up", "set_up_cpu", "strip", "strip_cpu"))), "times.csv", row.names = FALSE)
