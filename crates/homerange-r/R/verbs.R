# Keeping the class of ranges through subsetting, dplyr's verbs and binding. sf's own methods put
# "sf" before it, after which ours are not found.

#' @rawNamespace
#' S3method("[", homerange_ranges, keep_class)
#' S3method("[<-", homerange_ranges, keep_class_of_changed)
#' S3method("[[<-", homerange_ranges, keep_class_of_changed)
#' S3method("$<-", homerange_ranges, keep_class_of_named)
#' S3method(rbind, homerange_ranges, bind_ranges)
#' S3method(sf::st_drop_geometry, homerange_ranges, keep_class)
#' S3method(sf::st_transform, homerange_ranges, keep_class)
#' S3method(dplyr::arrange, homerange_ranges, keep_class_of_data)
#' S3method(dplyr::distinct, homerange_ranges, keep_class_of_data)
#' S3method(dplyr::filter, homerange_ranges, keep_class_of_data)
#' S3method(dplyr::group_by, homerange_ranges, keep_class_of_data)
#' S3method(dplyr::mutate, homerange_ranges, keep_class_of_data)
#' S3method(dplyr::rename, homerange_ranges, keep_class_of_data)
#' S3method(dplyr::select, homerange_ranges, keep_class_of_data)
#' S3method(dplyr::slice, homerange_ranges, keep_class_of_data)
#' S3method(dplyr::summarise, homerange_ranges, keep_class_of_data)
#' S3method(dplyr::transmute, homerange_ranges, keep_class_of_data)
#' S3method(dplyr::relocate, homerange_ranges, keep_class_of_data)
#' S3method(dplyr::ungroup, homerange_ranges, keep_class)
#' S3method(dplyr::left_join, homerange_ranges, keep_class)
#' S3method(dplyr::right_join, homerange_ranges, keep_class)
#' S3method(dplyr::inner_join, homerange_ranges, keep_class)
#' S3method(dplyr::full_join, homerange_ranges, keep_class)
#' S3method(dplyr::semi_join, homerange_ranges, keep_class)
#' S3method(dplyr::anti_join, homerange_ranges, keep_class)
#' S3method(dplyr::dplyr_reconstruct, homerange_ranges, reconstruct)
#' S3method(vctrs::vec_ptype2, homerange_ranges.homerange_ranges, common_type)
#' S3method(vctrs::vec_cast, homerange_ranges.homerange_ranges, cast)
#' S3method(vctrs::vec_ptype2, homerange_ranges.sf, common_type)
#' S3method(vctrs::vec_cast, homerange_ranges.sf, cast)
#' S3method(vctrs::vec_ptype2, sf.homerange_ranges, common_type)
#' S3method(vctrs::vec_cast, sf.homerange_ranges, cast)
#' S3method(vctrs::vec_ptype2, homerange_ranges.data.frame, common_type)
#' S3method(vctrs::vec_cast, homerange_ranges.data.frame, cast)
#' S3method(vctrs::vec_ptype2, data.frame.homerange_ranges, common_type)
#' S3method(vctrs::vec_cast, data.frame.homerange_ranges, cast)
#' S3method(vctrs::vec_ptype2, homerange_ranges.tbl_df, common_type)
#' S3method(vctrs::vec_cast, homerange_ranges.tbl_df, cast)
#' S3method(vctrs::vec_ptype2, tbl_df.homerange_ranges, common_type)
#' S3method(vctrs::vec_cast, tbl_df.homerange_ranges, cast)
NULL

# terra and sp dispatch by S4, which knows only the classes that it is told of.
methods::setOldClass(c("homerange_ranges", "sf"))

carried_names <- c("notes", "failures", "version", "unprinted", "positions")

without_class <- function(frame) {
  class(frame) <- setdiff(class(frame), "homerange_ranges")
  frame
}

# A table without polygons, ids or areas is no longer ranges.
as_ranges <- function(frame, carried) {
  if (!is.data.frame(frame)) return(frame)
  frame <- without_class(frame)
  is_ranges <- inherits(frame, "sf") && all(c("id", "area_m2") %in% names(frame))
  for (name in intersect(carried_names, names(carried))) attr(frame, name) <- carried[[name]]
  if (is_ranges) {
    class(frame) <- c("homerange_ranges", class(frame))
  } else {
    attr(frame, "unprinted") <- attr(frame, "positions") <- NULL
  }
  frame
}

# What some tables carry, together.
carried_by <- function(frames) {
  sapply(carried_names, simplify = FALSE, function(name) {
    unique(do.call(c, lapply(unname(frames), attr, name, exact = TRUE)))
  })
}

# NAMESPACE makes these the methods of many generics.
keep_class <- function(x, ...) as_ranges(NextMethod(), attributes(x))
keep_class_of_data <- function(.data, ...) as_ranges(NextMethod(), attributes(.data))
keep_class_of_changed <- function(x, ..., value) as_ranges(NextMethod(), attributes(x))
keep_class_of_named <- function(x, name, value) as_ranges(NextMethod(), attributes(x))

reconstruct <- function(data, template) as_ranges(NextMethod(), attributes(template))

as_sf <- function(frame) {
  frame <- as.data.frame(without_class(frame))
  if (any(vapply(frame, inherits, TRUE, "sfc"))) st_sf(frame) else frame
}

# vctrs knows nothing of subclasses, so it is given the plain tables.
common_type <- function(x, y, ...) {
  plain <- lapply(list(x, y), function(own) list2DF(c(unclass(own))))
  as_ranges(as_sf(vctrs::df_ptype2(plain[[1]], plain[[2]], ...)), carried_by(list(x, y)))
}

cast <- function(x, to, ...) {
  frame <- vctrs::df_cast(list2DF(c(unclass(x))), list2DF(c(unclass(to))), ...)
  mostattributes(frame) <- utils::modifyList(attributes(to), attributes(frame)["row.names"])
  frame
}

# Methods differ in their columns. One that a table lacks is NA there.
bind_ranges <- function(..., deparse.level = 1) { # nolint: object_name_linter.
  frames <- Filter(Negate(is.null), list(...))
  columns <- do.call(c, lapply(unname(frames), function(own) c(unclass(own))))
  columns <- columns[!duplicated(names(columns))]
  filled <- lapply(frames, function(frame) {
    frame <- without_class(frame)
    for (name in setdiff(names(columns), names(frame))) {
      frame[[name]] <- at_rows(columns[[name]], rep(NA_integer_, nrow(frame)))
    }
    frame[names(columns)]
  })
  as_ranges(do.call(rbind, filled), carried_by(frames))
}
