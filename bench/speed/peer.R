# Usage: Rscript peer.R DIR cells|parcels|reml REPEATS NEIGHBOURS BLOCK NUGGET SILL RANGE
# Runs gstat or nlme on DIR/samples.csv and DIR/strip.csv, timing the computation alone.
# Writes the answers to DIR/peer.csv and the targets a second to DIR/peer-rate.csv.
suppressPackageStartupMessages({
  library(sp)
  library(gstat)
  library(nlme)
})
args <- commandArgs(trailingOnly = TRUE)
setwd(args[1])
mode <- args[2]
given <- as.list(setNames(as.numeric(args[-(1:2)]), c("repeats", "neighbours", "block", "nugget", "sill", "range")))
samples <- read.csv("samples.csv")

best_of <- function(work) {
  seconds <- Inf
  for (i in seq_len(given$repeats)) seconds <- min(seconds, system.time(value <- work())[["elapsed"]])
  list(seconds = seconds, value = value)
}

read_targets <- function() {
  strip <- read.csv("strip.csv")
  if (mode == "cells") return(SpatialPointsDataFrame(strip[c("x", "y")], strip[c("c1", "c2")]))
  numbers <- regmatches(strip$WKT, gregexpr("[0-9.]+", strip$WKT))
  rings <- lapply(numbers, function(xy) Polygon(matrix(as.numeric(xy), ncol = 2, byrow = TRUE)))
  shapes <- Map(function(ring, id) Polygons(list(ring), id), rings, rownames(strip))
  SpatialPolygonsDataFrame(SpatialPolygons(shapes), strip[c("c1", "c2")])
}

run_gstat <- function() {
  coordinates(samples) <- ~ x + y
  targets <- read_targets()
  predict_at <- function(at) {
    krige(value ~ c1 + c2, samples, at, vgm(given$sill, "Exp", given$range, given$nugget),
          nmax = if (given$neighbours > 0) given$neighbours else Inf,
          block = if (given$block > 0) rep(given$block, 2) else numeric(0), debug.level = 0)
  }
  # Indexing and factoring happen once, and would weigh far more on a strip than on the whole grid.
  # Their time is that of one target, taken after a first call has loaded R's code, and is left out.
  first <- targets[1, ]
  predict_at(first)
  setup <- best_of(function() predict_at(first))
  strip <- best_of(function() predict_at(targets))
  stopifnot(strip$seconds > setup$seconds)
  list(rate = (length(targets) - 1) / (strip$seconds - setup$seconds),
       answers = data.frame(pred = strip$value$var1.pred, var = strip$value$var1.var))
}

run_nlme <- function() {
  fit <- best_of(function() {
    gls(value ~ c1 + c2, samples, corExp(c(given$range, 0.1), form = ~ x + y, nugget = TRUE), method = "REML")
  })
  shape <- coef(fit$value$modelStruct$corStruct, unconstrained = FALSE)
  total <- fit$value$sigma^2
  list(rate = 1 / fit$seconds, answers = data.frame(
    nugget = total * shape[["nugget"]], sill = total * (1 - shape[["nugget"]]), range = shape[["range"]]
  ))
}

result <- if (mode == "reml") run_nlme() else run_gstat()
write.csv(result$answers, "peer.csv", row.names = FALSE)
write.csv(data.frame(rate = result$rate), "peer-rate.csv", row.names = FALSE)
