# These results were saved by release 0.2.0. saved-0.2.0/make.R says how.
saved <- function(name) readRDS(test_path("saved-0.2.0", paste0(name, ".rds")))

test_that("every result of 0.2.0 prints, has a summary and a data frame, and plots", {
  pdf(NULL)
  on.exit(dev.off())
  words <- c(
    history = "40 failures", fit = "goel-okumoto", comparison = "musa-okumoto",
    analysis = "target", demonstration = "Accept"
  )
  for (name in names(words)) {
    x <- saved(name)
    expect_output(print(x), words[[name]])
    expect_output(print(summary(x)), "[0-9]")
    expect_gt(nrow(as.data.frame(x)), 1)
    expect_gt(length(plot(x)$lines), 0)
  }
})

test_that("a fit, a comparison and an analysis of 0.2.0 answer every question", {
  for (name in c("fit", "comparison", "analysis")) {
    x <- saved(name)
    fit <- if (name == "fit") x else x$best
    ends <- confint(x)
    expect_true(all(ends[, 1] < coef(x) & coef(x) < ends[, 2]))
    expect_equal(sqrt(diag(vcov(x))), summary(fit)$coefficients[names(coef(x)), "Std. Error"])
    # The first number is worked out now, and the second was saved.
    now <- predict(fit, horizon = 0, type = "intensity")
    expect_equal(now, fit$failure_rate, tolerance = 1e-5)
    band <- predict(x, horizon = fit$end, interval = "prediction")
    expect_gt(band[, "upr"], band[, "lwr"])
  }
})

test_that("a history and an analysis of 0.2.0 keep their calendar", {
  a <- saved("analysis")
  expect_identical(predict(a)$horizon_date, as.Date(a$dates$forecast))
  again <- analyze(saved("history"), models = a$settings$models, until = a$settings$until)
  expect_equal(coef(again), coef(a), tolerance = 1e-5)
  expect_identical(again$data$calendar$holidays, as.Date(c("2025-01-20", "2025-02-17")))
  page <- readLines(write_report(a, tempfile(fileext = ".html")), warn = FALSE)
  expect_match(page, "39 (failures|defects)", all = FALSE)
})
