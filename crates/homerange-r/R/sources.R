# A source is a list of `columns`; any `points`, with their `crs`; and the `roles` that the object's
# own class gives to columns. S4 slots are read as attributes, so no other package is needed.

source_of <- function(fixes) {
  is_telemetry <- function(own) inherits(own, "telemetry")
  if (is_telemetry(fixes)) fixes <- list(fixes)
  readers <- list(
    move2 = from_move2, ltraj = from_ltraj, track_xy = from_amt, sf = from_sf, sfc = from_sf,
    SpatialPoints = from_sp, SpatialPointsDataFrame = from_sp, matrix = from_matrix,
    data.frame = function(fixes) list(columns = as.list(fixes))
  )
  known <- intersect(names(readers), class(fixes))
  if (length(known) > 0) return(readers[[known[1]]](fixes))
  if (isS4(fixes) && inherits(fixes, "SpatialPoints")) return(from_sp(fixes))
  if (is.list(fixes) && length(fixes) > 0 && all(vapply(fixes, is_telemetry, TRUE))) {
    return(from_telemetry(fixes))
  }
  refuse(
    "argument", "fixes = is a ", class(fixes)[1],
    "; give a path, a data frame, an sf object or a track (see ?range_options)"
  )
}

from_matrix <- function(fixes) {
  if (is.null(colnames(fixes)) && ncol(fixes) == 2) colnames(fixes) <- c("x", "y")
  list(columns = as.list(as.data.frame(fixes)))
}

from_sf <- function(fixes) {
  is_table <- inherits(fixes, "sf")
  geometry <- if (is_table) unclass(fixes)[[attr(fixes, "sf_column")]] else fixes
  columns <- if (is_table) Filter(function(own) !inherits(own, "sfc"), c(unclass(fixes)))
  list(columns = columns, points = points_of(geometry), crs = crs_text(attr(geometry, "crs")))
}

from_move2 <- function(fixes) {
  source <- from_sf(fixes)
  source$roles <- list(id = attr(fixes, "track_id_column"), time = attr(fixes, "time_column"))
  id <- source$roles$id
  tracks <- c(unclass(attr(fixes, "track_data")))
  rows <- match(as.character(source$columns[[id]]), as.character(tracks[[id]]))
  # What is known of each track, such as its sex, can then be compared or kept.
  added <- Filter(is.atomic, tracks[setdiff(names(tracks), names(source$columns))])
  source$columns <- c(source$columns, lapply(added, `[`, rows))
  source
}

from_amt <- function(fixes) {
  columns <- c(unclass(fixes))
  list(
    columns = columns[!names(columns) %in% c("x_", "y_")],
    points = list(x = columns[["x_"]], y = columns[["y_"]]),
    crs = crs_text(if (is.null(attr(fixes, "crs_"))) attr(fixes, "crs") else attr(fixes, "crs_")),
    roles = if ("t_" %in% names(columns)) list(time = "t_")
  )
}

from_sp <- function(fixes) {
  columns <- as.list(attr(fixes, "data"))
  coords <- attr(fixes, "coords")
  # adehabitatHR takes a lone column for the animal, whatever its name.
  is_id <- length(columns) == 1 && (is.factor(columns[[1]]) || is.character(columns[[1]]))
  list(
    columns = columns,
    points = list(x = coords[, 1], y = coords[, 2], z = if (ncol(coords) > 2) coords[, 3]),
    crs = crs_text(attr(fixes, "proj4string")),
    roles = if (is_id) list(id = names(columns))
  )
}

# The columns that all of some lists have, end to end.
stacked <- function(parts) {
  shared <- Reduce(intersect, lapply(parts, names))
  sapply(shared, simplify = FALSE, function(name) {
    pieces <- lapply(unname(parts), `[[`, name)
    do.call(c, lapply(pieces, function(own) if (is.factor(own)) as.character(own) else own))
  })
}

positioned <- function(columns, crs) {
  list(
    columns = columns[!names(columns) %in% c("x", "y")],
    points = columns[c("x", "y")],
    crs = crs,
    roles = c(list(id = "id"), if ("timestamp" %in% names(columns)) list(time = "timestamp"))
  )
}

from_ltraj <- function(fixes) {
  parts <- lapply(unclass(fixes), function(burst) {
    own <- list(x = burst[["x"]], y = burst[["y"]])
    own$id <- rep(attr(burst, "id"), nrow(burst))
    own$burst <- rep(attr(burst, "burst"), nrow(burst))
    # In a trajectory of type I, the dates only count the fixes.
    if (inherits(burst[["date"]], "POSIXt")) own$timestamp <- as.POSIXct(burst[["date"]])
    others <- as.list(attr(burst, "infolocs"))
    c(own, others[setdiff(names(others), names(own))])
  })
  positioned(stacked(parts), crs_text(attr(fixes, "proj4string")))
}

from_telemetry <- function(animals) {
  infos <- lapply(animals, attr, "info")
  crs <- unique(lapply(infos, function(info) crs_text(info[["projection"]])))
  # ctmm's own projection is made anew for each study, and is of no use on a map.
  in_degrees <- length(crs) > 1 || any(grepl("+proj=tpeqd", crs[[1]], fixed = TRUE))
  parts <- Map(animals, infos, f = function(animal, info) {
    own <- unclass(animal)[seq_along(attr(animal, "names"))]
    names(own) <- attr(animal, "names")
    if (in_degrees && all(c("longitude", "latitude") %in% names(own))) {
      own[c("x", "y")] <- own[c("longitude", "latitude")]
    } else if (in_degrees) {
      degrees <- sf::sf_project(crs_text(info[["projection"]]), "EPSG:4326", cbind(own$x, own$y))
      own[c("x", "y")] <- list(degrees[, 1], degrees[, 2])
    }
    own$id <- rep(c(info[["identity"]], "unknown")[1], length(own$x))
    own$timestamp <- .POSIXct(own[["t"]], c(info[["timezone"]], "UTC")[1])
    own
  })
  positioned(stacked(parts), if (in_degrees) "EPSG:4326" else crs[[1]])
}
