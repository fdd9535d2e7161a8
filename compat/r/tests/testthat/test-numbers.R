test_that("a fit has Python's numbers", {
  fit <- fit_model("weibull", gaps = t)
  table <- summary(fit)$coefficients
  expect_numbers(
    list(
      coef(fit), c(logLik(fit)), AIC(fit), BIC(fit), confint(fit, 2), confint(fit, "mtbf", 0.9),
      table[1:3, "Std. Error"], table["remaining_faults", 3:4], predict(fit, c(10, Inf)),
      predict(fit, 10, "intensity"), predict(fit, 10, "reliability")
    ),
    in_python(
      "f = srgm.fit('weibull', data)",
      "*f.params.values(), f.loglik, f.aic, f.bic, *f.interval('b'), *f.interval('mtbf', 0.9),
       *f.standard_errors().values(), *f.interval('remaining_faults'), *f.mvf([10, float('inf')]),
       f.intensity(10), f.reliability(10)"
    )
  )
  expect_identical(dimnames(confint(fit)), list(c("a", "b", "c"), c("2.5 %", "97.5 %")))
  expect_identical(as.data.frame(fit)$estimate, unname(coef(fit)))
  expect_output(print(summary(fit)), "converged.*Std. Error.*Log-likelihood.*test of fit")
})

test_that("Duane's estimate is the closed form", {
  times <- cumsum(t)
  theta <- length(t) / sum(log(1e5 / times))
  expect_equal(coef(fit_model("duane", times = times, end = 1e5))[["theta"]], theta)
})

test_that("an analysis has Python's numbers", {
  a <- analyze(gaps = t, target_rate = 1e-5, mission = 100)
  ends <- c("median", "low", "high")
  expect_numbers(
    list(
      base::t(predict(a, c(1000, 5e4), level = 0.8)[ends]), a$remaining_faults[ends],
      a$target_rate[c(ends, "assured")], predict(a, type = "failure_rate")[ends],
      a$reliability$probability, a$weights, AIC(a), na.omit(a$models$AIC)
    ),
    in_python(
      "a = srgm.analyze(data, target_rate=1e-5, mission=100)",
      "ends = lambda q: (q.median, q.low, q.high)",
      "target = a.time_to_target(rate=1e-5)",
      "*ends(a.forecast(1000, level=0.8)), *ends(a.forecast(5e4, level=0.8)),
       *ends(a.remaining_faults()), *ends(target), target.assured, *ends(a.failure_rate()),
       a.reliability().probability, *a.weights.values(), a.comparison.best.aic,
       *(f.aic for f in a.comparison.ranked)"
    )
  )
  expect_identical(with(as.data.frame(a), high[answer == "remaining_faults"]), Inf)
  expect_false(a$target_met)
  expect_output(print(summary(a)), "range.*136 failures.*musa-okumoto")
})

test_that("effort, plans and times with units reach Python", {
  a <- analyze(
    counts = counts, effort = hours, unit = "weeks", models = c("go", "duane"), plan = c(4, 1),
    target_mtbf = "1000y", horizon = as.difftime(14, units = "days")
  )
  expect_numbers(
    list(
      a$forecast[c("horizon", "effort", "high")], a$target_rate$assured_effort, a$mtbf$low,
      predict(a, "3w", effort = 20)$high, coef(a), confint(a, 1), predict(a$best, 2)
    ),
    in_python(
      "k = srgm.FailureCounts(range(1, 9), [9, 7, 8, 3, 5, 2, 3, 1],",
      "                       effort=[2, 1, 3, 1, 3, 1, 2, 1], unit='weeks')",
      "a = srgm.analyze(k, ['go', 'duane'], plan=[4, 1])",
      "best = a.comparison.best",
      "2, 5, a.forecast(2).high, a.time_to_target(mtbf='1000y').assured_effort, a.mtbf().low,
       a.forecast(3, effort=20).high, *best.params.values(), *best.interval([*best.params][0]),
       best.mvf(2)"
    )
  )
})

test_that("comparisons, covariates, options and demonstrations have Python's numbers", {
  ranking <- compare_models(counts = counts, models = c("go", "delayed-s"), criterion = "sse")
  history <- read_failures(counts = counts, covariates = data.frame(E = hours, F = 8:1 %% 3))
  cox <- fit_model("cox-geometric", history, covariates = "E")
  test <- demonstrate(gaps = c(120, 95), quiet = 10, mtbf = 100, allowed_failures = 2)
  expect_numbers(
    list(
      as.data.frame(ranking)$SSE, coef(ranking), coef(cox),
      predict(cox, covariates = data.frame(E = 2)), test$further_time, test$test_length,
      as.data.frame(test)$accept_times,
      coef(fit_model("bjm", gaps = t, phi_prior = c(rate = 500, shape = 2))),
      coef(fit_model("phase-type", gaps = t, phases = 1))
    ),
    in_python(
      "from srgm_models import GammaPrior",
      "k = srgm.FailureCounts(range(1, 9), [9, 7, 8, 3, 5, 2, 3, 1],",
      "                       covariates={'E': [2, 1, 3, 1, 3, 1, 2, 1]})",
      "c = srgm.compare(k, ['go', 'delayed-s'], criterion='sse')",
      "x = srgm.fit('cox-geometric', k)",
      "d = srgm.demonstrate(data.from_gaps([120, 95], 10), mtbf=100, allowed_failures=2)",
      "*sorted(c.scores().values()), *c.best.params.values(), *x.params.values(),
       *x.expected_failures({'E': [2]}), d.further_time, d.test_length, *d.accept_times,
       *srgm.fit('bjm', data, phi_prior=GammaPrior(shape=2, rate=500)).params.values(),
       *srgm.fit('phase-type', data, phases=1).params.values()"
    )
  )
  expect_identical(test$decision, "continue")
  expect_equal(demonstrate(mtbf = 100)$test_length, 100 * log(10))
})

test_that("infinity stays infinite, and what does not exist is NA", {
  expect_warning(fit <- fit_model("go", gaps = rev(t)), "limit", class = "srgm_warning")
  expect_identical(c(coef(fit), rest = fit$remaining_faults), c(a = Inf, b = 0, rest = Inf))
  expect_identical(confint(fit)["a", 2], Inf)
  expect_identical(AIC(fit_model("bjm", gaps = t)), NA_real_)
  expect_identical(compare_models(gaps = t, models = c("bjm", "go"))$models$rank, c(1, NA))
})

test_that("the help page gives the Reliability package's own estimate", {
  theirs <- reticulate::py_run_string(local = TRUE, "
import warnings, srgm_compat, srgm_plugins
with warnings.catch_warnings(action='ignore'):
    fit = dict(srgm_compat.musa_okumoto(srgm_plugins.example('r-example').gaps))")$fit
  page <- paste(as.character(tools::Rd_db("srgm")[["srgm-package.Rd"]]), collapse = "")
  expect_match(page, sprintf("theta0 = %.7g, theta1 = %.7g", theirs$theta0, theirs$theta1))
  given <- fit_model("musa-okumoto", gaps = t, at = theirs)
  expect_identical(coef(given), unlist(theirs))
  expect_gt(logLik(fit_model("musa-okumoto", gaps = t)), logLik(given) + 90)
})

test_that("the models are Python's", {
  expect_equal(nrow(models()), in_python("len(srgm.models())"))
  expect_identical(subset(models(), name == "weibull")$parameters, "a, b, c")
})
