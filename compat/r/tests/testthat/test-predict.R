# The inverse of a numerical Hessian, taken in the logarithms of the parameters.
inverse_information <- function(loglik, at) {
  steps <- list(ndeps = rep(1e-4, length(at)))
  solve(optimHess(log(at), function(x) -loglik(exp(x)), control = steps)) * outer(at, at)
}

expect_ratio_one <- function(ours, theirs, tolerance) {
  expect_identical(length(ours), length(theirs))
  expect_lt(max(abs(ours / theirs - 1)), tolerance)
}

s <- cumsum(t)
go <- fit_model("go", gaps = t, unit = "seconds")
go_loglik <- function(p) sum(log(p[1] * p[2]) - p[2] * s) + p[1] * expm1(-p[2] * max(s))

test_that("vcov is the inverse of the observed information", {
  logliks <- list(
    "goel-okumoto" = go_loglik,
    weibull = function(p) {
      sum(log(prod(p)) + (p[3] - 1) * log(s) - p[2] * s^p[3]) + p[1] * expm1(-p[2] * max(s)^p[3])
    },
    "moranda-geometric" = function(p) {
      sum(dexp(t, p[1] * exp(-p[2] * (seq_along(t) - 1)), log = TRUE))
    }
  )
  for (model in names(logliks)) {
    fit <- fit_model(model, gaps = t)
    expect_equal(unname(logliks[[model]](coef(fit))), c(logLik(fit)))
    expect_ratio_one(vcov(fit), inverse_information(logliks[[model]], coef(fit)), 1e-3)
    errors <- summary(fit)$coefficients[names(coef(fit)), "Std. Error"]
    expect_equal(sqrt(diag(vcov(fit))), errors)
  }
  expect_identical(vcov(compare_models(gaps = t, models = "go")), vcov(go))
  expect_identical(vcov(analyze(gaps = t, models = "go")), vcov(go))
})

test_that("a fit without standard errors says why", {
  jm <- fit_model("jm", gaps = t)
  expect_warning(found <- vcov(jm), "whole-number.*confint", class = "srgm_warning")
  expect_identical(found, matrix(NA_real_, 2, 2, dimnames = rep(list(c("N", "phi")), 2)))
  expect_warning(band <- predict(jm, 1e5, interval = "confidence"), "are NA")
  expect_identical(is.na(band[1, ]), c(fit = FALSE, lwr = TRUE, upr = TRUE))
  expect_warning(vcov(fit_model("go", gaps = t, at = coef(go))), "given")
  expect_error(vcov(suppressWarnings(fit_model("duane", gaps = c(0, t)))), class = "srgm_fit_error")
})

test_that("newdata and horizon give the curve's own values", {
  curve <- function(time) coef(go)[[1]] * -expm1(-coef(go)[[2]] * time)
  at <- c(10, 2e5)
  expect_equal(predict(go, newdata = at), curve(at))
  expect_equal(predict(go, data.frame(time = at, note = "x")), curve(at))
  expect_equal(predict(go, as.difftime(0:1, units = "hours")), curve(c(0, 3600)))
  ahead <- c(0, 5000, Inf)
  further <- curve(max(s) + ahead) - curve(max(s))
  expect_equal(predict(go, horizon = ahead), further)
  expect_equal(predict(go, newdata = data.frame(horizon = ahead)), further)
  expect_equal(predict(go, horizon = ahead, type = "reliability"), exp(-further))
  expect_equal(predict(go, horizon = 9, type = "intensity"), predict(go, max(s) + 9, "intensity"))

  # Each of the faults that are left is found at the rate phi.
  jm <- fit_model("jm", gaps = t)
  left <- coef(jm)[["N"]] - length(t)
  expect_equal(predict(jm, horizon = ahead), left * pexp(ahead, coef(jm)[["phi"]]))
})

test_that("a confidence interval is the delta method's, in the logarithm", {
  a <- coef(go)[[1]]
  b <- coef(go)[[2]]
  edges <- max(s) + c(0, 2e4)
  expected <- -a * diff(exp(-b * edges))
  gradient <- c(expected / a, a * diff(edges * exp(-b * edges)))
  error <- sqrt(c(gradient %*% inverse_information(go_loglik, coef(go)) %*% gradient))
  ends <- expected * exp(c(0, -1, 1) * qnorm(0.9) * error / expected)
  band <- predict(go, horizon = 2e4, interval = "confidence", level = 0.8)
  expect_identical(colnames(band), c("fit", "lwr", "upr"))
  expect_ratio_one(band, ends, 1e-4)
  chance <- predict(go, 2e4, "reliability", interval = "confidence", level = 0.8)
  expect_ratio_one(chance, exp(-ends[c(1, 3, 2)]), 1e-3)
})

test_that("a prediction interval is the forecast of that model alone", {
  alone <- analyze(gaps = t, models = "go")
  forecast <- predict(alone, c(1e4, 5e4), level = 0.95)
  band <- predict(go, horizon = c(1e4, 5e4), interval = "prediction")
  expect_equal(band[, -1], cbind(lwr = forecast$low, upr = forecast$high))
  in_all <- predict(go, newdata = max(s) + c(1e4, 5e4), interval = "prediction")
  expect_equal(in_all, band + length(t))
  # This model's curve misses the number of failures seen.
  lv <- fit_model("lv-linear", gaps = t)
  next_second <- expect_silent(predict(lv, max(s) + 1, interval = "prediction"))
  expect_equal(next_second[[1, "fit"]], length(t), tolerance = 1e-4)
  expect_identical(
    predict(alone, data.frame(horizon = c(1e4, 5e4)), interval = "prediction", level = 0.95),
    with(forecast, cbind(fit = median, lwr = low, upr = high))
  )
  expect_error(predict(alone, newdata = 5), "from the end", class = "srgm_input_error")
  expect_error(predict(alone, interval = "confidence"), 'interval = "prediction"')

  worsening <- suppressWarnings(fit_model("go", gaps = rev(t)))
  expect_warning(predict(worsening, horizon = 1e4, interval = "prediction"), "outside")
})

test_that("natural mistakes get a remedy", {
  expect_error(predict(go, data.frame(times = 1e5), type = "reliability"), "give `horizon =`")
  expect_error(predict(go, type = "response"), "`type` must be one of")
  expect_error(fit_model("go", t = t), "called `gaps`")
  expect_error(read_failures(data.frame(gap = t, part = "a"), by = ~part), '"part"')
  expect_error(write_report(list(analyze(gaps = t, models = "go")), "a.html"), "plain list")
})

test_that("a hazard model takes covariates as newdata, and allows for bursts", {
  bursty <- c(9, 7, 28, 3, 5, 2, 13, 1)
  cox <- fit_model("cox-geometric", counts = bursty, covariates = data.frame(E = hours))
  expect_gt(cox$dispersion, 1)
  errors <- summary(cox)$coefficients[names(coef(cox)), "Std. Error"]
  expect_equal(sqrt(diag(vcov(cox))), errors)
  plan <- data.frame(E = c(2, 3), who = "us")
  band <- predict(cox, plan, interval = "confidence")
  expect_identical(band[, "fit"], predict(cox, covariates = plan["E"]))
  expect_true(all(band[, "lwr"] < band[, "fit"] & band[, "fit"] < band[, "upr"]))
  expect_error(predict(cox, plan, interval = "prediction"), "planned covariates")
  expect_error(predict(cox, cbind(plan, time = 1:2)), "also `time`")
})

test_that("what could be misread is refused", {
  refused <- function(code, why) expect_error(code, why, class = "srgm_input_error")
  refused(predict(go, data.frame(gaps = 1)), "no column to predict from")
  refused(predict(go, data.frame(time = 1, horizon = 1)), "keep one")
  refused(predict(go, 1, horizon = 1), "not both")
  refused(predict(go, newdata = c(1, NA)), "`newdata` has NA at position 2")
  refused(predict(go, horizon = -1), "0 or more")
  refused(predict(go, interval = "prediction"), "still to come")
  refused(predict(go, 1e5, "intensity", interval = "prediction"), "number of failures")
  refused(predict(go, 1, interval = "confidence", level = 95), "between 0 and 1")
})
