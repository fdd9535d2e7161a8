test_that("results survive saveRDS and a new R process", {
  skip_on_os("windows")
  results <- list(
    fit = fit_model("weibull", gaps = t / 7, quiet = 3),
    analysis = analyze(
      dates = days, working_days = TRUE, holidays = days[1] + 1, until = days[1] + 90,
      models = c("go", "duane")
    )
  )
  questions <- quote(with(results, list(
    confint(fit), predict(analysis, 10), confint(analysis), capture.output(summary(analysis))
  )))
  file <- tempfile()
  saveRDS(results, file)
  printed <- in_new_r(bquote({
    results <- readRDS(.(file))
    invisible(capture.output(results, AIC(results$fit)))
    cat(reticulate::py_available())
    saveRDS(.(questions), .(file))
  }))
  expect_identical(printed, "FALSE")
  expect_identical(readRDS(file), eval(questions))
  expect_identical(nobs(results$analysis), as.numeric(sum(days <= days[1] + 90)))
})

test_that("a missing or old Python package is met with the command to run", {
  skip_on_os("windows")
  ask <- quote(tryCatch(models(), srgm_setup_error = function(e) writeLines(conditionMessage(e))))
  said <- function(...) paste(in_new_r(...), collapse = "\n")
  expect_match(said(ask, "RETICULATE_PYTHON=/no/python"), "/no/python.*-m venv.*-m pip install")
  dir.create(old <- tempfile())
  writeLines("__version__ = '0.1.0'", file.path(old, "srgm_plugins.py"))
  expect_match(said(call("{", call("setwd", old), ask)), "version 0.1.0.*-m pip install --upgrade")
})

test_that("plots show the result's own numbers, and the report is written", {
  pdf(NULL)
  on.exit(dev.off())
  line <- function(drawing, label) Find(function(one) one$label == label, drawing$lines)
  a <- analyze(dates = days, models = c("go", "duane"))
  forecast <- line(plot(a, horizon = "20d"), "forecast")
  expect_equal(range(forecast$x), as.numeric(max(days)) + 1 + c(0, 20))
  expect_equal(max(forecast$y), 136 + predict(a, 20)$median)
  for (which in c("failure_rate", "trend", "mean_gap")) expect_gt(length(plot(a, which)$lines), 0)
  fit <- fit_model("weibull", gaps = t)
  curve <- line(plot(fit, xlim = c(0, 1e6)), "weibull")
  expect_equal(curve$y, predict(fit, curve$x))
  expect_equal(par("usr")[1:2], c(0, 1e6))
  expect_length(plot(fit$data)$lines, 1)
  expect_length(plot(compare_models(gaps = t, models = c("go", "duane")))$lines, 3)
  expect_length(plot(demonstrate(mtbf = 100))$areas, 2)
  gated <- analyze(example = "weekly", models = "go", target_open = 5, deadline = "6w")
  expect_equal(unique(line(plot(gated, "backlog"), "target")$y), 5)
  expect_equal(unique(line(plot(gated, "chance"), "deadline")$x), as.numeric(as.Date("2025-08-02")))
  page <- readLines(write_report(a, tempfile(fileext = ".html"), title = "A <b>"), warn = FALSE)
  expect_match(page, "<h1>A &lt;b&gt;</h1>", all = FALSE)
  expect_match(page, "136 defects", all = FALSE)
})
