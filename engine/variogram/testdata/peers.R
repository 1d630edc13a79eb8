# Writes survey.csv, a simulated survey, with its fits by nlme (REML) and gstat (WLS).
# Run in this folder: Rscript peers.R
library(nlme)
set.seed(7)
n <- 120
d <- data.frame(x = round(runif(n, 0, 1000)), y = round(runif(n, 0, 1000)), w = round(rnorm(n), 3))
field <- t(chol(exp(-as.matrix(dist(d[1:2])) / 120) + diag(0.25, n))) %*% rnorm(n)
d$z <- round(10 + 2 * d$w + 3 * field[, 1], 3)
write.csv(d, "survey.csv", row.names = FALSE, quote = FALSE)

shapes <- list(exp = corExp, sph = corSpher, gau = corGaus)
fits <- lapply(names(shapes), function(shape) {
  tries <- lapply(c(100, 200, 300, 400, 600), function(range) {
    gls(z ~ w, d, correlation = shapes[[shape]](c(range, 0.2), ~ x + y, nugget = TRUE))
  })
  fit <- tries[[which.max(sapply(tries, logLik))]]
  p <- coef(fit$modelStruct$corStruct, unconstrained = FALSE)
  # nlme's likelihood lacks the constant that makes the contrasts orthonormal.
  constant <- determinant(crossprod(cbind(1, d$w)))$modulus[1] / 2
  data.frame(shape, nugget = fit$sigma^2 * p[[2]], sill = fit$sigma^2 * (1 - p[[2]]),
             range = p[[1]], loglik = logLik(fit)[1] + constant)
})
write.csv(do.call(rbind, fits), "nlme.csv", row.names = FALSE, quote = FALSE)

bins <- gstat::variogram(z ~ w, ~ x + y, d, cutoff = sqrt(diff(range(d$x))^2 + diff(range(d$y))^2) / 3)
wls <- gstat::fit.variogram(bins, gstat::vgm(8, "Exp", 150, 4))
write.csv(data.frame(nugget = wls$psill[1], sill = wls$psill[2], range = wls$range[2]), "gstat.csv", row.names = FALSE, quote = FALSE)
