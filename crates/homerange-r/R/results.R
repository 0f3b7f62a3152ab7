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
  if (sheet == "results") frame <- with_kept_types(frame, answer$sheets$results, answer$kept)
  if ("geometry" %in% names(frame)) {
    frame <- st_sf(frame, sf_column_name = "geometry")
  } else if (all(c("used", "x", "y") %in% names(frame))) {
    frame <- sf::st_as_sf(frame, coords = c("x", "y"), crs = sf_crs(answer$crs), remove = FALSE)
  }
  version <- unname(getNamespaceVersion("homerange"))
  structure(frame, notes = answer$notes, failures = answer$failures, version = version)
}

# For each animal and group, a list of its names, some of its fixes and their system.
positions_of <- function(answer) {
  table <- lapply(answer$sheets$positions, vector_of)
  names <- paste(table$id, table$group)
  unname(lapply(split(seq_along(names), factor(names, unique(names))), function(rows) {
    xy <- cbind(table$x[rows], table$y[rows])
    list(id = table$id[rows[1]], group = table$group[rows[1]], xy = xy, crs = answer$crs)
  }))
}

ranges_of <- function(answer) {
  frame <- frame_of(answer)
  unprinted <- setdiff(names(frame), c(short_columns, answer$kept$names))
  as_ranges(frame, list(unprinted = unprinted, positions = positions_of(answer)))
}
