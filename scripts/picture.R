# Usage: Rscript picture.R RESULTS SAMPLES PICTURE.png
# Draws the demo's prediction, exceedance probability and parcel classes side by side.
suppressPackageStartupMessages({
  library(sf)
  library(stars)
})
args <- commandArgs(trailingOnly = TRUE)
if (length(args) != 3) stop("usage: Rscript picture.R RESULTS SAMPLES PICTURE.png")

prediction <- read_stars(file.path(args[1], "prediction.tif"))
exceedance <- read_stars(file.path(args[1], "exceedance_500.tif"))
parcels <- st_read(file.path(args[1], "parcels.gpkg"), quiet = TRUE)
samples <- st_geometry(st_read(args[2], quiet = TRUE))
frame <- st_bbox(prediction)

panel <- function(title) {
  plot.new()
  plot.window(frame[c("xmin", "xmax")], frame[c("ymin", "ymax")], asp = 1)
  title(title, adj = 0, cex.main = 1.15)
}

key <- function(title, labels, colours) {
  legend("topleft", legend = rev(labels), fill = rev(colours), border = "grey40",
         title = title, title.adj = 0, bty = "n")
}

raster_panel <- function(title, cells, breaks, colours, unit, labels) {
  panel(title)
  x <- st_get_dimension_values(cells, "x", center = TRUE)
  y <- st_get_dimension_values(cells, "y", center = TRUE)
  class <- matrix(findInterval(cells[[1]], breaks) + 1, length(x))
  image(x, sort(y), class[, order(y)], zlim = c(1, length(colours)), col = colours, add = TRUE, useRaster = TRUE)
  plot(samples, pch = 21, cex = 0.55, bg = "white", lwd = 0.7, add = TRUE)
  key(unit, labels, colours)
}

scale_bar <- function(metres, label) {
  x <- frame["xmax"] - 100 - c(metres, 0)
  y <- frame["ymin"] + 150
  segments(x[1], y, x[2], y, lwd = 3, lend = "butt")
  text(mean(x), y, label, pos = 3)
  arrows(x[2], y + 450, x[2], y + 750, length = 0.07)
  text(x[2], y + 750, "N", pos = 3)
}

class_labels <- function(breaks) {
  c(paste("under", breaks[1]), paste(head(breaks, -1), "to", breaks[-1]), paste(tail(breaks, 1), "or more"))
}

dir.create(dirname(args[3]), recursive = TRUE, showWarnings = FALSE)
png(args[3], width = 1680, height = 820, res = 130)
par(mfrow = c(1, 3), mar = c(0.3, 0.6, 2, 0.6), oma = c(1.2, 0, 0, 0), cex = 0.85)

# Both ramps run from light to dark, and the classes are Okabe-Ito colours: all read without hue.
ppm <- c(150, 200, 300, 500, 750, 1000)
raster_panel("Predicted zinc in the topsoil", prediction, ppm, hcl.colors(7, "viridis", rev = TRUE),
             "ppm (mg/kg)", class_labels(ppm))
legend("bottomright", sprintf("%d samples", length(samples)), pch = 21, pt.bg = "white", bty = "n", inset = 0.03)

percent <- c(5, 25, 50, 75, 95)
raster_panel("Probability of more than 500 ppm", exceedance, percent / 100, c("#F3E9DC", hcl.colors(7, "Rocket", rev = TRUE)[2:6]),
             "per cent", class_labels(percent))

panel("Parcel means against 500 ppm")
classes <- c(clean = "#CFE8F7", uncertain = "#E69F00", exceeds = "#8A3000")
class <- factor(parcels$class_500, names(classes))
plot(st_geometry(parcels), col = classes[class], border = "grey35", lwd = 0.5, add = TRUE)
key("at 95% confidence", sprintf("%s (%d)", names(classes), table(class)), classes)
scale_bar(1000, "1 km")

mtext("Meuse flood plain near Stein, the Netherlands. Samples: Rikken and Van Rijn (1993). The parcels are imaginary.",
      side = 1, outer = TRUE, cex = 0.7, col = "grey30")
invisible(dev.off())
