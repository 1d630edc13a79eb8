# Writes gstat.csv, depth.csv and cokriging.csv. The first has gstat's predictions of log zinc from the samples of examples/meuse, with elevation as the drift.
# Run by make gstat-table.
library(gstat)
samples <- read.csv("../../../examples/meuse/samples.csv")

# The names are the same models as --variogram takes them.
models <- list(
  "nugget(0.05)+exp(0.55,450)" = vgm(0.55, "Exp", 450, 0.05),
  "nugget(0.05)+sph(0.55,1200,azimuth=40,ratio=0.5)" = vgm(0.55, "Sph", 1200, 0.05, anis = c(40, 0.5)),
  "nugget(0.1)+gau(0.5,400)" = vgm(0.5, "Gau", 400, 0.1),
  "sph(0.1,200)+matern(0.5,250,nu=1)" = vgm(0.5, "Mat", 250, kappa = 1, add.to = vgm(0.1, "Sph", 200))
)

# Places among the samples, one on a sample, and one far outside. Their fractions of a metre
# keep samples from tying for the last place in a neighbourhood.
set.seed(1)
near <- samples[round(seq(1, nrow(samples), length.out = 22)), ]
jog <- function(v, by) round(v + runif(length(v), -by, by), 2)
targets <- rbind(
  data.frame(x = jog(near$x, 150), y = jog(near$y, 150), elev = jog(near$elev, 0.5)),
  samples[50, c("x", "y", "elev")],
  data.frame(x = 183000.37, y = 330000.71, elev = 9)
)

# A side of 0 is a point, and 0 neighbours are all samples.
answers <- function(variogram, method, neighbours, side, at) {
  k <- krige(if (method == "ked") log(zinc) ~ elev else log(zinc) ~ 1, ~ x + y, samples, at, models[[variogram]],
             beta = if (method == "sk") 5.9, nmax = if (neighbours > 0) neighbours else Inf,
             block = if (side > 0) c(side, side) else numeric(0), debug.level = 0)
  data.frame(variogram, method, neighbours, side, at, pred = round(k$var1.pred, 11), var = round(k$var1.var, 11))
}

rows <- list()
for (variogram in names(models)) for (method in c("sk", "ok", "ked")) {
  for (neighbours in c(0, 20)) rows <- c(rows, list(answers(variogram, method, neighbours, 0, targets)))
  rows <- c(rows, list(answers(variogram, method, 0, 40, targets[seq(2, 24, by = 4), ])))
}
write.csv(do.call(rbind, rows), "gstat.csv", row.names = FALSE, quote = 1)
cat("gstat", format(packageVersion("gstat")), "\n")

# depth.csv: the same samples, each at a depth of a third of its elevation. The second term is the same all the way down.
samples$depth <- samples$elev / 3
deep <- vgm(0.4, "Exp", 512, 0.05, anis = c(0, 0, 0, 1, 2^-10), add.to = vgm(0.15, "Sph", 2^40, anis = c(0, 90, 0, 2^-30, 2^-30)))
places <- transform(targets, depth = elev / 3)
inDepth <- function(side, thickness, at) {
  across <- ((1:16) - 8.5) / 16
  block <- if (side > 0) expand.grid(x = side * across, y = side * across, depth = thickness * across) else numeric(0)
  k <- krige(log(zinc) ~ 1, ~ x + y + depth, samples, at, deep, block = block, debug.level = 0)
  data.frame(side, thickness, at[c("x", "y", "depth")], pred = round(k$var1.pred, 11), var = round(k$var1.var, 11))
}
write.csv(rbind(inDepth(0, 0, places), inDepth(100, 0.5, places[seq(2, 24, by = 4), ])), "depth.csv", row.names = FALSE)

# cokriging.csv: log zinc at every third sample, with log copper at all but the first ten.
both <- gstat(NULL, "zinc", log(zinc) ~ elev, ~ x + y, samples[seq(1, nrow(samples), by = 3), ], model = vgm(0.5, "Exp", 450, 0.05))
both <- gstat(both, "copper", log(copper) ~ 1, ~ x + y, samples[-(1:10), ], model = vgm(0.25, "Exp", 450, 0.08))
both <- gstat(both, c("zinc", "copper"), model = vgm(0.3, "Exp", 450, 0.04))
k <- predict(both, targets, debug.level = 0)
write.csv(data.frame(targets, pred = round(k$zinc.pred, 11), var = round(k$zinc.var, 11)), "cokriging.csv", row.names = FALSE)
