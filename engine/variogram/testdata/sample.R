# Writes gstat's sample variograms of survey.csv. Run in this folder: Rscript sample.R
library(gstat)
d <- read.csv("survey.csv")
sample_variogram <- function(formula, ...) variogram(formula, ~ x + y, d, width = 80, cutoff = 480, ...)
both <- function(case, formula, ...) {
  v <- sample_variogram(formula, ...)
  data.frame(case, pairs = v$np, distance = v$dist, gamma = v$gamma, robust = sample_variogram(formula, cressie = TRUE, ...)$gamma)
}
write.csv(rbind(
  both("four", z ~ 1, alpha = c(0, 45, 90, 135)),
  both("narrow", z ~ 1, alpha = c(30, 170), tol.hor = 10),
  both("residuals", z ~ w, alpha = c(20, 80, 140))
), "sample.csv", row.names = FALSE, quote = FALSE)
v <- sample_variogram(z ~ 1, covariogram = TRUE)
write.csv(data.frame(distance = v$dist, covariance = v$gamma)[v$dist > 0, ], "covariogram.csv", row.names = FALSE, quote = FALSE)
