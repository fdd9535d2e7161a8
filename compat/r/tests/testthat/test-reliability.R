# The numbers here are those of the real Reliability package, 0.0-2, on R 4.2.2.
# conformance/test_r_package.py holds the same functions against 288 more of its answers.

unchecked <- function(code) suppressWarnings(code, classes = "srgm_warning")

test_that("the fitters give the Reliability package's numbers, in its lists", {
  expect_equal(
    unchecked(duane(t)),
    list(rho = 0.612273796026, theta = 0.474344553633)
  )
  expect_equal(
    unchecked(littlewood.verall(t)),
    list(theta0 = 44.8640609958, theta1 = 44.5494647003, rho = 6.21976725575)
  )
  expect_equal(
    unchecked(moranda.geometric(t)),
    list(D = 0.0110835553794, theta = 0.0236081764182)
  )
  expect_equal(
    unchecked(musa.okumoto(t)),
    list(theta0 = 11.9393269011, theta1 = 0.999943109667)
  )
  set.seed(1)
  expect_equal(
    unchecked(duane(t, method = "SANN")),
    list(rho = 0.594913515615, theta = 0.475031546704)
  )
  expect_equal(
    unchecked(duane(t, method = "L-BFGS-B")),
    list(rho = 0.610703811802, theta = 0.474568616795)
  )
})

test_that("a wrong estimate comes with one warning, and a call that finds the maximum", {
  # The remedy must name these, whatever else is called `t`.
  gaps <- t
  said <- local({
    t <- cumsum(gaps)
    capture_warnings(musa.okumoto(gaps))
  })
  expect_match(said, "gaps = gaps)", fixed = TRUE)
  passing_on <- function(...) musa.okumoto(...)
  expect_warning(passing_on(t = gaps[-1]), "gaps = (gaps\\[-1\\]|<the same times>)")
  fit <- suppressWarnings(musa.okumoto(gaps))
  expect_length(said, 1)
  loglik <- function(theta0, theta1) {
    sum(log(theta0 * theta1 / (1 + theta1 * cumsum(t)))) - theta0 * log1p(theta1 * sum(t))
  }
  loss <- loglik(42.102, 0.00027435) - loglik(fit$theta0, fit$theta1)
  expect_match(said, sprintf("is %.4g short", loss), fixed = TRUE)
  remedy <- eval(str2lang(sub(".*To get it: ", "", said)))
  expect_equal(coef(remedy)[["theta0"]], 42.102, tolerance = 1e-4)

  expect_warning(moranda.geometric(rev(t), c(0.5, 1.5)), "outside the", class = "srgm_warning")
  expect_warning(moranda.geometric(5), "at least 2 failures", class = "srgm_warning")
  expect_warning(mvf.ver.quad(44.9, 44.5, 6.2, t), "NaN at 136 of 136", class = "srgm_warning")
})

test_that("a right estimate comes with no warning", {
  expect_silent(duane(t, init = c(rho = 1, theta = 1)))
  expect_silent(moranda.geometric(setNames(t, seq_along(t))))
  expect_silent(musa.okumoto(t, init = c(0, 0.001), tol = 1e-12))
})

test_that("without a Python that has the package, they work and start nothing", {
  skip_on_os("windows")
  code <- bquote({
    options(warn = 2)
    cat(signif(musa.okumoto(.(t))$theta1, 5), isNamespaceLoaded("reticulate"))
  })
  # `false` stands for a Python that lacks the package.
  for (python in c("/no/python", Sys.which("false"))) {
    expect_identical(in_new_r(code, paste0("RETICULATE_PYTHON=", python)), "0.99994 FALSE")
  }
})

test_that("the first fit of a session finds Python on the path, and leaves the seed alone", {
  skip_on_os("windows")
  code <- bquote({
    Sys.unsetenv("RETICULATE_PYTHON")
    Sys.setenv(PATH = paste(.(dirname(reticulate::py_exe())), Sys.getenv("PATH"), sep = ":"))
    set.seed(1)
    before <- .Random.seed
    said <- tryCatch(musa.okumoto(.(t)), srgm_warning = conditionMessage)
    cat(grepl("short of", said), identical(before, .Random.seed), Sys.getenv("RETICULATE_PYTHON"))
  })
  expect_identical(in_new_r(code), "TRUE TRUE ")
})

test_that("impossible input is refused with its cause", {
  refused <- function(code, why) expect_error(code, why, class = "srgm_input_error")
  refused(musa.okumoto(c(3, NA, 5)), "NA at position 2")
  refused(moranda.geometric(c(3, 4, -1)), "-1 at position 3")
  refused(duane.plot(1, 1, c("3", "many")), "many at position 2")
  refused(duane(numeric()), "empty")
  refused(duane(data.frame(gap = t)), "data frame")
  refused(duane(factor(t)), "class factor")
  refused(duane(read_failures(gaps = t)), "gaps")
  refused(duane(base::t), "a function")
  refused(littlewood.verall(t, linear = "T"), "give TRUE")
  refused(mvf.duane(-1, 1, t), "should be larger than 0")
  refused(mvf.ver.lin(1, 1:2, 1, t), "theta0, theta1 and rho should have length 1")
  expect_identical(unchecked(duane(t, c(2, 3), maxit = 0)), list(rho = 2, theta = 3))
})

# The x and y of each series on the page, and the page's text.
drawn <- function(code) {
  pdf(NULL)
  on.exit(dev.off())
  dev.control("enable")
  expect_null(expect_invisible(code))
  calls <- lapply(recordPlot()[[1]], function(entry) as.list(entry[[2]]))
  named <- function(name) Filter(function(call) identical(call[[1]]$name, name), calls)
  series <- Filter(function(call) call[[3]] == "o", named("C_plotXY"))
  list(
    x = lapply(series, function(call) call[[2]]$x),
    y = lapply(series, function(call) call[[2]]$y),
    legend = named("C_text")[[1]][[3]],
    frame = par("usr")
  )
}

test_that("the plots draw the failures and the curves at the failure times", {
  gaps <- c(1, 3, 5)
  s <- c(1, 4, 9)
  curves <- list(2 * sqrt(s), sqrt(9 + 4 * s), log(2 * exp(1) * s + 1), 3 * log(2 * s + 1))
  labels <- c("Duane", "Littlewood-Verall", "Moranda-Geometric", "Musa-Okumoto")
  singles <- list(
    drawn(duane.plot(2, 0.5, gaps)),
    drawn(littlewood.verall.plot(3, 1, 2, gaps)),
    drawn(moranda.geometric.plot(2, 1, gaps)),
    drawn(musa.okumoto.plot(3, 2, gaps))
  )
  for (k in seq_along(singles)) {
    expect_equal(singles[[k]]$x, list(s, s))
    expect_equal(singles[[k]]$y, list(1:3, curves[[k]]))
    expect_identical(singles[[k]]$legend, c("Data", labels[k]))
  }
  total <- drawn(total.plot(2, 0.5, 3, 1, 2, 2, 1, 3, 2, gaps))
  expect_equal(total$y, c(list(1:3), curves))
  expect_equal(total$frame[3:4], c(0.92, 3.08))

  relative <- drawn(rel.plot(2, 0.5, 3, 1, 2, 2, 1, 3, 2, gaps, ymin = -1, ymax = 4))
  expect_equal(relative$y, lapply(curves, function(curve) curve / 1:3 - 1))
  expect_identical(relative$legend, labels)
  expect_equal(relative$frame[3:4], c(-1.2, 4.2))
  quadratic <- drawn(unchecked(rel.plot(2, 0.5, 3, 1, 2, 2, 1, 3, 2, gaps, linear = FALSE)))
  expect_equal(quadratic$y[-2], relative$y[-2])
})
