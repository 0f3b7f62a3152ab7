#' Estimate animal home ranges, and tell which estimate fits best
#'
#' Start with [range_best()] or [range_estimate()], and `vignette("homerange")`.
#' [range_options] describes the kinds of input, and what every function takes.
#'
#' @section Conditions:
#' An error has the class `homerange_error`, and one of `homerange_argument_error`,
#' `homerange_file_error`, `homerange_column_error`, `homerange_crs_error`,
#' `homerange_input_error` and `homerange_estimation_error`.
#'
#' A warning has the class `homerange_warning`. It is a `homerange_range_warning` if it is a reason
#' to doubt a result, which also has its text in the column `warnings` and its kind in
#' `warning_kinds`. It is a `homerange_failure_warning` if an animal or a method has no result; the
#' others still get theirs.
#'
#' What was assumed or dropped in reading is a message of the class `homerange_note`. Results keep
#' these in their attributes `notes` and `failures`. Their attribute `version` is that of the
#' package that made them.
#'
#' @useDynLib homerange, .registration = TRUE, .fixes = "native_"
#' @importFrom methods setOldClass
#' @importFrom sf st_sf
#' @keywords internal
"_PACKAGE"
