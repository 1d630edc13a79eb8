# Draws an imaginary cadastre inside area.shp, the way land is divided: each field is cut across
# its length, not quite square, until it is small enough.
suppressPackageStartupMessages(library(sf))
set.seed(1993)

# The outline follows the raster's cells. Stepping in by more than the simplification can move it
# gives straight boundaries that stay on cells with covariates.
area <- st_geometry(st_read("area.shp", quiet = TRUE))
land <- st_simplify(st_buffer(area, -26, joinStyle = "MITRE"), dTolerance = 25)[[1]]

polygons_of <- function(shape) {
  if (inherits(shape, "POLYGON")) return(if (st_is_empty(shape)) list() else list(shape))
  if (inherits(shape, "MULTIPOLYGON")) return(lapply(shape, st_polygon))
  if (inherits(shape, "GEOMETRYCOLLECTION")) return(do.call(c, lapply(shape, polygons_of)))
  list()
}

# cut_across cuts a field in two or more; grain is the bearing, in radians, of the local boundaries.
cut_across <- function(field, grain) {
  corners <- field[[1]]
  axes <- rbind(c(cos(grain), sin(grain)), c(-sin(grain), cos(grain)))
  spans <- apply(corners %*% t(axes), 2, range)
  long <- which.max((spans[2, ] - spans[1, ]) * c(1.6, 1)) # favours strips over squares
  share <- runif(1, 0.35, 0.65)
  at <- (spans[1, long] + share * diff(spans[, long])) * axes[long, ] + mean(spans[, 3 - long]) * axes[3 - long, ]
  side <- function(sign) {
    far <- 1e4 * axes[3 - long, ]
    out <- 1e4 * sign * axes[long, ]
    st_polygon(list(rbind(at - far, at + far, at + far + out, at - far + out, at - far)))
  }
  c(polygons_of(st_intersection(field, side(1))), polygons_of(st_intersection(field, side(-1))))
}

divide <- function(field, grain) {
  hectares <- st_area(field) / 1e4
  if (hectares < runif(1, 1.2, 3.6)) return(list(field))
  grain <- grain + rnorm(1, sd = if (hectares > 25) 0.2 else 0.04)
  do.call(c, lapply(cut_across(field, grain), divide, grain))
}

fields <- st_sfc(do.call(c, lapply(polygons_of(land), divide, grain = 0.9)), crs = st_crs(area))
fields <- fields[as.numeric(st_area(fields)) > 500]
fields <- fields[order(-st_coordinates(st_centroid(fields))[, "Y"])]
stopifnot(st_is_valid(fields), lengths(st_covered_by(fields, area)) == 1)

parcels <- st_sf(parcel = sprintf("M%03d", seq_along(fields)),
                 area_m2 = as.integer(round(st_area(fields))), geometry = fields)
st_write(parcels, "parcels.shp", delete_dsn = file.exists("parcels.shp"), quiet = TRUE,
         layer_options = c("DBF_DATE_LAST_UPDATE=2000-01-01", "RESIZE=YES"))
