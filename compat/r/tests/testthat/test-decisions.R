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
