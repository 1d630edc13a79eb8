# Exports the Meuse survey from the R package sp into the working directory.
suppressPackageStartupMessages({
  library(sf)
  library(stars)
})
data(meuse, meuse.grid, meuse.area, package = "sp")
rd_new <- 28992

# A fixed date in the .dbf keeps the files the same from run to run.
write_shapefile <- function(layer, path) {
  st_write(layer, path, delete_dsn = file.exists(path), quiet = TRUE,
           layer_options = "DBF_DATE_LAST_UPDATE=2000-01-01")
}

class_number <- function(f) as.integer(as.character(f))

samples <- with(meuse, data.frame(
  sample = as.integer(rownames(meuse)), x, y, cadmium, copper, lead, zinc, elev, om,
  ffreq = class_number(ffreq), soil = class_number(soil)
))
write.csv(samples, "samples.csv", row.names = FALSE, quote = FALSE, na = "")
write_shapefile(st_as_sf(samples, coords = c("x", "y"), crs = rd_new), "samples.shp")

write_shapefile(st_sf(name = "Meuse", geometry = st_sfc(st_polygon(list(meuse.area)), crs = rd_new)), "area.shp")

write_geotiff <- function(values, path, type, nodata) {
  cells <- st_set_crs(st_as_stars(data.frame(meuse.grid[c("x", "y")], values)), rd_new)
  write_stars(cells, path, type = type, NA_value = nodata, options = "COMPRESS=DEFLATE")
}
write_geotiff(sqrt(meuse.grid$dist), "sqrtdist.tif", "Float32", -9999)
write_geotiff(class_number(meuse.grid$ffreq), "ffreq.tif", "Byte", 0)
