test_that("each function gives the command's table", {
  command <- Sys.getenv("HOMERANGE")
  skip_if(command == "", "HOMERANGE is not the path of the command")
  calls <- list(
    "estimate -m akde -m mcp --level 95,50" = list(methods, c(95, 50)),
    "estimate -m kde --by month --to 2024-06-20" = list("kde", by = "month", to = "2024-06-20"),
    "best -m akde -m mcp --animal F1" = list(methods, animal = "F1"),
    "rank -m mcp -m chp --top 2% --lambda 0.3" = list(c("mcp", "chp"), top = "2%", lambda = 0.3),
    "tune -m locoh --over k=9..12" = list("locoh", over = list(k = c(9, 12))),
    "validate -m kde --auc-cell 100" = list("kde", auc_cell = "0.1km"),
    "overlap --conditional" = list(conditional = TRUE),
    "sample -m mcp -n 20 --seed 3" = list("mcp", n = 20, seed = 3),
    "population --compare animal-sex" = list(compare = "animal-sex"),
    "inspect" = list()
  )
  for (words in names(calls)) {
    printed <- system2(command, c(words, movebank, "--format csv"), stdout = TRUE, stderr = FALSE)
    wanted <- read.csv(text = printed)
    name <- paste0("range_", sub(" .*", "", words))
    found <- quietly(do.call(name, c(list(movebank), calls[[words]])))
    if (name == "range_population") found <- found$means
    expect_identical(setdiff(names(found), "geometry"), names(wanted), label = words)
    for (column in names(Filter(is.numeric, wanted))) {
      expect_equal(found[[column]], wanted[[column]], tolerance = 1e-12, label = column)
    }
  }
})

test_that("a square has its area", {
  square <- quietly(range_estimate(cbind(c(0, 4, 4, 0, 1), c(0, 0, 3, 3, 1)), "mcp", 100,
    crs = "planar"
  ))
  expect_identical(c(square$area_m2, sf::st_area(square)), c(12, 12))
})

test_that("ranges work in dplyr, plot and ggplot2, and print in short", {
  ranges <- quietly(range_estimate(herd_utm, methods, keep = "sex"))
  expect_equal(as.double(sf::st_area(ranges)), ranges$area_m2, tolerance = 1e-7)
  sexes <- dplyr::summarise(dplyr::group_by(dplyr::filter(ranges, method == "mcp"), sex))
  expect_s3_class(sexes, "sf")
  expect_identical(sexes$sex, c("f", "m"))
  pdf(NULL)
  on.exit(dev.off())
  expect_silent(plot(ranges))
  expect_silent(plot(ranges["area_m2"]))
  drawn <- ggplot2::ggplot_build(ggplot2::ggplot(ranges) + ggplot2::geom_sf())
  expect_identical(nrow(drawn$data[[1]]), 12L)
  expect_lt(length(capture.output(print(ranges))), 17)
  expect_output(print(dplyr::select(ranges, patches)), "patches")
})

test_that("a density has a mass of 1, and lies on its range", {
  fixes <- herd_utm[herd$id == "F1", ]
  raster <- quietly(range_density(fixes, "kde"))
  core <- quietly(range_estimate(fixes, "kde", 50))
  mass <- function(raster) sum(terra::values(raster), na.rm = TRUE) * prod(terra::res(raster))
  expect_equal(mass(raster), 1, tolerance = 1e-3)
  inside <- terra::mask(raster, terra::vect(core), touches = FALSE)
  expect_equal(mass(inside), 0.5, tolerance = 0.02)
  expect_true(sf::st_crs(terra::crs(raster)) == sf::st_crs(32646))
  expect_named(quietly(range_density(herd)), unique(herd$id))
})

test_that("a population comes from fixes or from results", {
  direct <- quietly(range_population(herd, compare = "sex", pooled = TRUE))
  stored <- quietly(range_estimate(herd, "akde", keep = "sex"))
  again <- quietly(range_population(stored[6:1, ], compare = "sex"))
  expect_equal(again$ratios$ratio, direct$ratios$ratio, tolerance = 1e-3)
  expect_s3_class(direct$means, "sf")
  expect_output(print(again), "mean_km2")
})

test_that("each table has the kinds of its warnings", {
  short <- do.call(rbind, lapply(split(herd, herd$id), utils::head, 12))
  population <- quietly(range_population(short, "mcp", compare = "sex"))
  expect_setequal(population$animals$warning_kinds, "small_sample")
  expect_setequal(population$means$warning_kinds, "assumption")
  expect_setequal(population$ratios$warning_kinds, "")
  expect_setequal(quietly(range_overlap(short, "mcp"))$warning_kinds, "small_sample")
  expect_setequal(quietly(range_inspect(short[names(short) != "time"]))$warning_kinds, "assumption")
})

test_that("stored results name the animals that are not resident, with or without kinds", {
  drift <- ifelse(herd$id == "F2", 0.002 * ave(herd$lon, herd$id, FUN = seq_along), 0)
  results <- quietly(range_estimate(transform(herd, lon = lon + drift), "mcp"))
  old <- results[names(results) != "warning_kinds"]
  reworded <- results
  reworded$warnings <- "other words"
  for (stored in list(results, old, reworded)) {
    expect_identical(quietly(range_population(stored))$means$not_resident, "F2")
  }
})

test_that("results survive saveRDS", {
  results <- quietly(list(
    expected, range_population(herd), range_report(one, "mcp"), range_density(one, wrap = TRUE)
  ))
  saveRDS(results, path <- tempfile())
  back <- readRDS(path)
  expect_identical(back[1:3], results[1:3])
  expect_equal(terra::values(terra::rast(back[[4]])), terra::values(quietly(range_density(one))))
})

test_that("the report opens in the viewer, with names as text", {
  report <- quietly(range_report(transform(one, id = "<b x>"), "mcp", task = "rank", level = 50))
  shown <- NULL
  old <- options(viewer = function(path) shown <<- paste(readLines(path), collapse = ""))
  on.exit(options(old))
  print(report)
  expect_match(shown, "&lt;b x&gt;", fixed = TRUE)
  expect_match(shown, "range_rank(fixes, methods = ", fixed = TRUE)
})

test_that("a population weighs by intervals only when asked", {
  ranges <- quietly(range_estimate(herd, "kde", interval = "jackknife"))
  expect_true(all(ranges$area_low_m2 < ranges$area_m2))
  weighed <- quietly(range_population(ranges, interval = "jackknife"))$means
  direct <- quietly(range_population(herd, "kde", interval = "jackknife"))$means
  expect_equal(weighed$mean_m2, direct$mean_m2)
  expect_false(weighed$model == "plain")
  expect_identical(quietly(range_population(ranges))$means$model, "plain")
})

test_that("results that an earlier release saved open whole", {
  stored <- readRDS(test_path("saved-06c44b7.rds"))
  animals <- stored$population$animals
  expect_equal(as.double(sf::st_area(animals)), animals$area_m2)
  means <- quietly(range_population(animals))$means
  means$warning_kinds <- NULL
  expect_equal(means, stored$population$means, ignore_attr = "version")
  expect_output(print(stored$population), "mcp")
  expect_output(print(stored$best), "locoh:k=8")
  expect_match(stored$best$verdict[1], "Ada")
})

test_that("results say which version made them, also after a verb", {
  ranges <- quietly(range_estimate(movebank, "mcp"))
  expect_identical(attr(ranges[1:2, ], "version"), format(packageVersion("homerange")))
})
