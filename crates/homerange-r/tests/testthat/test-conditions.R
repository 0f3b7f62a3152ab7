test_that("errors are classed, and name R's arguments", {
  expect_refused <- function(call, fault, words) {
    expect_error(quietly(call), words, fixed = TRUE, class = sprintf("homerange_%s_error", fault))
  }
  expect_refused(range_estimate(one, "kdee"), "argument", "methods = \"kdee\"")
  expect_refused(range_estimate(one, levels = 0.95), "argument", "write 95")
  expect_refused(range_best(one, level = 100), "argument", "needs level = below 100")
  expect_refused(range_best(one, level = c(95, 50)), "argument", "level = has 2 values")
  expect_refused(range_estimate(one, animals = "F1"), "argument", "no argument animals")
  expect_refused(range_estimate(one, tz = NA), "argument", "tz = is empty")
  expect_refused(range_estimate(one, threads = 0), "argument", "threads =")
  expect_refused(range_rank(one, ranges = expected), "argument", "needs names")
  expect_refused(range_estimate(3), "argument", "fixes = is a numeric")
  expect_refused(range_estimate(one, id = "name"), "column", "no column \"name\" for id =")
  expect_refused(range_estimate(one, crs = 1), "crs", "crs = 1")
  expect_refused(range_estimate(expected), "input", "row 1 is no point")
  expect_refused(range_estimate(transform(one, lon = Inf)), "input", "skip_bad_rows = TRUE")
  expect_refused(range_estimate("absent.csv"), "file", "absent.csv")
  expect_refused(range_estimate(one[1:2, ], "mcp"), "estimation", "F1")
})

test_that("one failed animal leaves the rest, and doubts are warnings", {
  fixes <- rbind(herd, transform(one[1:2, ], id = "brief"))
  expect_warning(
    found <- quietly(range_estimate(fixes, "mcp")), "brief",
    class = "homerange_failure_warning"
  )
  expect_identical(found$id, unique(herd$id))
  expect_output(print(found), "Failed: brief")
  few <- one[seq(1, 300, 15), ]
  expect_warning(range_estimate(few, "mcp"), "only 20 fixes", class = "homerange_range_warning")
})

test_that("no odd value in any place is more than an error", {
  odd <- list(
    NULL, NA, NaN, -Inf, 1e300, -1, "", "\xff", 1i, raw(2), list(), list(list()), character(),
    factor(NA), matrix(0, 0, 2), data.frame(), sum, globalenv(), quote(a), Sys.Date(), herd_sf[0, ],
    structure(list(), class = "ltraj"), structure(list(1), class = c("sf", "data.frame"))
  )
  outcome <- function(...) {
    found <- try(suppressWarnings(quietly(range_estimate(...))), silent = TRUE)
    inherits(found, c("sf", "try-error")) && !any(grepl("has a fault", found[[1]]))
  }
  for (value in odd) {
    expect_true(outcome(value, "mcp"))
    for (name in c("levels", "id", "crs", "tz", "from", "by", "keep", "barrier", "max_speed")) {
      expect_true(do.call(outcome, c(list(one, "kde"), setNames(list(value), name)), quote = TRUE))
    }
    for (column in c("id", "time", "lon")) {
      frame <- structure(replace(c(one), column, list(value)), class = "data.frame")
      expect_true(outcome(frame, "mcp"))
    }
  }
})

test_that("progress is shown, and an interrupt stops the work", {
  endless <- "akde:interval=bootstrap,replicates=100000"
  skip_on_os("windows") # It has no signals to send.
  shown <- NULL
  interrupt <- function(line) {
    shown <<- line
    tools::pskill(Sys.getpid(), tools::SIGINT)
  }
  ended <- tryCatch(range_estimate(herd, endless, progress = interrupt), interrupt = class)
  expect_true("interrupt" %in% ended)
  expect_match(shown, "0 of 6 animals done")
  expect_herd(herd)
})

test_that("it works under mclapply after the parent has used it", {
  skip_on_os("windows") # It cannot fork.
  areas <- function(id) quietly(range_estimate(herd, methods, animal = id))$area_m2
  found <- parallel::mclapply(unique(herd$id), areas, mc.cores = 2)
  expect_equal(unlist(found), expected$area_m2)
})
