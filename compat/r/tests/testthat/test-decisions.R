bugs <- data.frame(
  Created = as.Date("2025-01-06") + round(cumsum(seq(0.2, 3, length.out = 60))),
  Priority = rep(c("Blocker", "Major", "Minor"), 20)
)
bugs$Resolved <- pmin(bugs$Created + 4, max(bugs$Created))
bugs$Resolved[c(56, 58, 59, 60)] <- NA

test_that("criteria are judged on their own rows, and are saved with the result", {
  a <- analyze(
    bugs, models = "goel-okumoto", deadline = as.Date("2025-06-30"),
    criteria = list(
      list(name = "No blocker", where = c(Priority = "Blocker"), target_open = 0),
      list(target_open = 4)
    )
  )
  expect_equal(a$criteria$now, c(1, 4))
  expect_identical(a$criteria$met, c(FALSE, TRUE))
  expect_false(a$target_met)
  expect_output(print(a), "^Not yet: 1 of the 2 criteria")
  saveRDS(a, file <- tempfile())
  expect_equal(predict(readRDS(file), 28, type = "backlog")$now, 4)
  chances <- predict(a, type = "time_to_target", open = 1, deadline = c(0, 90))
  expect_identical(chances$probability_by_deadline[1], 0)
  expect_gt(chances$probability_by_deadline[2], 0.3)
})

test_that("a filter, a group and a criterion give one verdict, also from a saved history", {
  late <- data.frame(Created = as.Date("2025-03-10") + 0:29, Priority = "Critical", Resolved = NA)
  late$Resolved <- late$Created + 1
  export <- rbind(bugs, late)
  saveRDS(read_failures(export), file <- tempfile())
  history <- readRDS(file)
  judge <- function(data, ...) analyze(data, models = "goel-okumoto", deadline = "4w", ...)
  figures <- function(a) a$criteria[c("now", "met", "probability_by_deadline")]
  own <- list(list(target_rate = 1, where = c(Priority = "Critical")))

  filtered <- judge(export, where = "Priority=Critical", target_rate = 1)
  expect_identical(filtered$data$calendar$start_date, as.Date("2025-03-10"))
  expect_identical(filtered$data$calendar$end_date, max(export$Created))
  for (a in list(
    judge(history, where = c("Priority>Major", "Priority<Blocker"), target_rate = 1),
    judge(history, by = "Priority", target_rate = 1)[["Critical"]],
    judge(export, by = "Priority", criteria = own)[["Critical"]],
    judge(export, criteria = own),
    judge(history, criteria = own)
  )) {
    expect_identical(figures(a), figures(filtered))
  }
  expect_null(filtered$request$data[["table"]])
  expect_error(analyze(gaps = t, criteria = own), "no table", class = "srgm_data_error")
  expect_error(read_failures(history, bin = "week"), "has been read")
})
