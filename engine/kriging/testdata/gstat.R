# Writes gstat.csv: gstat's predictions of log zinc from the samples of examples/meuse, with elevation as the drift.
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
