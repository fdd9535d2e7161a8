faultdata <- function(time, fault, type) {
  structure(list(time = time, fault = fault, type = type, total = 0), class = "Rsrat.faultdata")
}

test_that("failure times come in any form, to the last bit", {
  gaps <- c(3, 30, 113, 0, 81) / 7
  file <- tempfile(fileext = ".csv")
  writeLines(c("gap", sprintf("%.17g", gaps)), file)
  for (history in list(
    read_failures(gaps = gaps), read_failures(gaps, kind = "gaps"), read_failures(file),
    read_failures(data.frame(IF = gaps)), read_failures(faultdata(gaps, 0 * gaps, rep(1L, 5))),
    fit_model("duane", gaps = gaps, end = 50)$data
  )) {
    expect_identical(history$gaps, gaps)
  }
  expect_identical(read_failures(times = c(1L, 4L), end = 9)$gaps, c(1, 3))
  expect_identical(read_failures(gaps = 5e9, quiet = 3e9)$end, 8e9)
  hour <- as.difftime(1, units = "hours")
  timed <- read_failures(gaps = as.difftime(c(3, 4), units = "mins"), quiet = hour)
  expect_identical(timed[c("end", "unit")], list(end = 67, unit = "minutes"))
})

test_that("counts come in any form", {
  expected <- data.frame(ends = c(1, 3, 6), counts = c(4, 2, 1))
  for (history in list(
    read_failures(counts = c(4, 2, 1), ends = c(1, 3, 6)),
    read_failures(faultdata(1:3, c(4L, 2L, 1L), integer(3))),
    read_failures(data.frame(a = c(1, 3, 6), b = c(4, 6, 7)), use = c(a = "ends", b = "cumulative"))
  )) {
    expect_identical(as.data.frame(history), expected)
  }
  weekly <- read_failures(
    counts = counts, dates = days[1] + 7 * 0:7, effort = hours, covariates = cbind(E = 8:1)
  )
  expect_equal(as.data.frame(weekly), data.frame(ends = 7 * 1:8, counts, effort = hours, E = 8:1))
})

test_that("dates are those that R prints", {
  per_day <- as.numeric(tabulate(as.numeric(days - days[1]) + 1))
  for (history in list(
    read_failures(days), read_failures(times = days), read_failures(table(days))
  )) {
    expect_identical(history$counts, per_day)
  }
  found <- as.POSIXct(c("2024-03-04 06:00", "2024-03-05 03:00"), tz = "Asia/Tokyo")
  for (history in list(read_failures(dates = found), read_failures(data.frame(created = found)))) {
    expect_equal(history$times, c(0.25, 1.125))
  }
  bugs <- data.frame(created = sort(days), type = factor(c("B\u00fcg", "Task")), note = c(NA, "x"))
  kept <- read_failures(
    bugs, where = c(type = "B\u00fcg"), holidays = days[1] + 1, end = days[1] + 200
  )
  expect_identical(c(sum(kept$counts), kept$end), c(68, 200))
})

test_that("bad input is a condition with a remedy in R", {
  bad <- function(call, pattern, class = "srgm_input_error") {
    error <- expect_error(call, pattern, class = class)
    expect_no_match(conditionMessage(error), "Traceback|py_call|--[a-z]|Error")
  }
  bad(read_failures(gaps = c(1L, NA)), "gap 2 .*NA", "srgm_data_error")
  bad(read_failures(gaps = NA), "gap 1 .*NA")
  bad(read_failures(times = c(3, 1)), "use `gaps =`")
  bad(read_failures(gaps = t, times = t), "once")
  bad(read_failures(gaps = t, bin = "week"), "`bin` does not go with `gaps`")
  bad(read_failures(dates = days, counts = 3), "136 dates but 1")
  bad(read_failures(gaps = diag(2)), "matrix")
  bad(fit_model("weibul", gaps = t), "Did you mean 'weibull'")
  bad(analyze(gaps = t, level = 90), "`level =` is 90")
  bad(analyze(gaps = t, horizon = NA), "NA")
  bad(analyze(gaps = t, horizn = 1), "`horizn`.*horizon")
  bad(predict(fit_model("go", gaps = t), new_data = 1), "`new_data`.*newdata")
  expect_warning(failed <- fit_model("duane", gaps = c(0, t)), "failed", class = "srgm_warning")
  bad(confint(failed), "time 0", "srgm_fit_error")
  expect_warning(read_failures(t), 'kind = "counts"', class = "srgm_warning")
  edited <- read_failures(gaps = t)
  edited$gaps <- 2 * t
  bad(fit_model("go", edited), "disagree")
})

test_that("each reading that a refusal offers works as written, and text is never run", {
  frame <- data.frame(c(1, 2, 3, 5), c(4, 6, 7, 9))
  names(frame) <- c('x"), stop("run', "{y}: True \\")
  for (data in list(frame, cumsum(t))) {
    message <- conditionMessage(expect_error(read_failures(data), class = "srgm_data_error"))
    offers <- regmatches(message, gregexpr("(?<=    `)use = [^`]+", message, perl = TRUE))[[1]]
    expect_gt(length(offers), 1)
    for (offer in offers) {
      expect_s3_class(eval(str2lang(sprintf("read_failures(data, %s)", offer))), "srgm_history")
    }
  }
})

test_that("refusals speak of R", {
  fit <- fit_model("go", gaps = t)
  expect_error(read_failures(gaps = c(1, -2, 3)), "at position 2, -2", fixed = TRUE)
  expect_error(predict(fit, c(1, NA)), "`times` has NA at position 2", fixed = TRUE)
  expect_error(predict(fit, days[1]), "not read from dates")
  expect_error(analyze(gap = t), "`gap`. Did you mean `gaps`?", fixed = TRUE)
  expect_error(fit_model("go", gap = t), "`gap`")
  expect_error(fitted(fit$data), "no fitted curve")
  expect_error(demonstrate(mtbf = 1, target_mtbf = 2), "once")
  expect_identical(demonstrate(target_mtbf = 9)$test_length, demonstrate(mtbf = 9)$test_length)
  expect_identical(demonstrate(target_rate = 2)$test_length, demonstrate(rate = 2)$test_length)
})

test_that("a sheet from read.csv has fitted values and residuals, and predicts at dates", {
  weeks <- as.Date("2025-01-10") + 7 * 0:7
  lines <- c("Week ending,Defects found,Test hours", paste(weeks, counts, hours, sep = ","))
  sheet <- read.csv(text = lines)
  expect_identical(read_failures(sheet, effort = "Test.hours")$effort, hours)
  fit <- fit_model("go", sheet)
  expected <- coef(fit)[[1]] * (1 - exp(-coef(fit)[[2]] * 7 * 1:8))
  expect_equal(fitted(fit), expected)
  expect_equal(residuals(fit), cumsum(counts) - expected)
  expect_equal(predict(fit, weeks), expected)
  expect_equal(predict(fit, weeks[8] + 2, "reliability"), predict(fit, 2, "reliability"))
  ranked <- compare_models(gaps = t, models = "go")
  expect_equal(residuals(ranked) + fitted(ranked), seq_along(t))
})
