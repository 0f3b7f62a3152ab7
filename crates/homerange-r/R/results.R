# A multipolygon with no parts, as WKB.
no_polygons <- as.raw(c(1, 6, 0, 0, 0, 0, 0, 0, 0))

sf_crs <- function(crs) if (is.null(crs)) sf::NA_crs_ else sf::st_crs(crs)

vector_of <- function(column, crs) {
  values <- column$values
  if (is.double(values)) values[is.nan(values)] <- NA
  switch(column$kind,
    number = values,
    integer = as.integer(values),
    truth = values != 0,
    time = .POSIXct(values, "UTC"),
    text = c(NA, column$levels)[values + 2],
    shape = {
      wkb <- lapply(unname(values), function(own) if (is.null(own)) no_polygons else own)
      sf::st_as_sfc(structure(wkb, class = "WKB"), crs = sf_crs(crs))
    }
  )
}

frame_of <- function(answer, sheet = "results") {
  frame <- list2DF(lapply(answer$sheets[[sheet]], vector_of, answer$crs))
  if ("geometry" %in% names(frame)) {
    frame <- st_sf(frame, sf_column_name = "geometry")
  } else if ("used" %in% names(frame)) {
    frame <- sf::st_as_sf(frame, coords = c("x", "y"), crs = sf_crs(answer$crs), remove = FALSE)
  }
  structure(frame, notes = answer$notes, failures = answer$failures)
}

# terra and sp dispatch by S4, which knows only the classes that it is told of.
methods::setOldClass(c("homerange_ranges", "sf"))

ranges_of <- function(answer) {
  frame <- frame_of(answer)
  class(frame) <- c("homerange_ranges", class(frame))
  frame
}

raster_of <- function(density) {
  layers <- max(1, length(density$heights))
  raster <- terra::rast(
    nrows = density$shape[1], ncols = density$shape[2], nlyrs = layers,
    extent = terra::ext(density$bounds[c(1, 3, 2, 4)]),
    crs = if (is.null(density$crs)) "" else sf_crs(density$crs)$wkt,
    vals = matrix(density$values, ncol = layers)
  )
  has_heights <- length(density$heights) > 0
  names(raster) <- if (has_heights) paste0("height_", signif(density$heights, 7)) else "density"
  raster
}
