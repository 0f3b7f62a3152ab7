refuse <- function(fault, ...) {
  classes <- c(sprintf("homerange_%s_error", fault), "homerange_error")
  stop(errorCondition(paste0(...), class = classes))
}

tell <- function(answer) {
  for (note in answer$notes) {
    classes <- c("homerange_note", "message", "condition")
    message(structure(list(message = paste0(note, "\n"), call = NULL), class = classes))
  }
  kinds <- c(warnings = "homerange_range_warning", failures = "homerange_failure_warning")
  for (kind in names(kinds)) {
    for (text in answer[[kind]]) {
      warning(warningCondition(text, class = c(kinds[[kind]], "homerange_warning")))
    }
  }
  invisible(answer)
}
