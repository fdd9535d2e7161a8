test_that("days come back as Date, and still work as the text that they were", {
  deadline <- as.Date("2025-08-02")
  a <- analyze(example = "weekly", models = "go", target_rate = "1/week", deadline = deadline)
  end <- as.Date("2025-06-20")
  expect_identical(a$dates$end, end)
  expect_true(a$dates$end == "2025-06-20" && a$dates$end < "2025-06-21")
  expect_identical(paste("to", a$dates$end), "to 2025-06-20")
  expect_identical(sprintf("%s", a$dates$end), "2025-06-20")
  expect_identical(as.Date(a$dates$end), end)

  expect_identical(a$verdict$deadline_date, deadline)
  expect_identical(a$criteria$deadline_date, deadline)
  likely <- end + ceiling(a$target_rate$median)
  expect_identical(a$criteria$likely_date, likely)
  answers <- as.data.frame(a)
  expect_identical(answers$median_date[answers$answer == "target_rate"], likely)
  expect_identical(answers$median_date[answers$answer == "mtbf"], as.Date(NA))
  expect_identical(predict(a, c(1, 7))$horizon_date, end + c(1, 7))
  expect_identical(predict(a, newdata = end + c(1, 7)), predict(a, c(1, 7)))

  chances <- function(by) predict(a, type = "time_to_target", rate = 0.2, deadline = by)
  expect_identical(chances(deadline)$deadline_date, deadline)
  expect_identical(chances(deadline - end), chances(deadline))
  expect_identical(chances(end - end), chances(end))
})

test_that("a history has its own dates", {
  monday <- as.Date("2024-03-04")
  weekly <- read_failures(counts = counts, dates = monday + 7 * 0:7, holidays = monday + 1)
  expect_identical(weekly$dates, monday + 7 * 0:7 + 6)
  expect_identical(
    weekly$calendar[c("holidays", "start_date", "end_date")],
    list(holidays = monday + 1, start_date = monday, end_date = monday + 55)
  )
  fit <- fit_model("go", weekly)
  expect_equal(predict(fit, data.frame(week = weekly$dates)), fitted(fit))
  expect_equal(predict(fit, horizon = monday + 62), predict(fit, horizon = 7))

  found <- as.POSIXct(c("2024-03-04 06:00", "2024-03-07 00:00", "2024-03-07 23:59"), tz = "UTC")
  expect_identical(read_failures(dates = found)$dates, monday + c(0, 3, 3))
  expect_s3_class(read_failures(dates = found)$calendar$holidays, "Date")
})

test_that("a difftime goes wherever a length of time does", {
  hour <- as.difftime(1, units = "hours")
  a <- analyze(gaps = t, unit = "seconds", models = "go", until = 10 * hour, deadline = hour)
  expect_identical(c(a$data$end, a$settings$deadline), c(36000, 3600))
  expect_identical(read_failures(gaps = 1:2, unit = "minutes", end = hour)$end, 60)
  expect_identical(read_failures(data.frame(gap = 1:2), unit = "minutes", end = hour)$end, 60)
  expect_error(read_failures(gaps = 1:2, end = hour), "unit of the data is not known")
})
