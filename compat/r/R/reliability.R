# The fitters and mean value functions of the Reliability package, 0.0-2, written from its equations.
#
# A fitter minimises the sum of the squared score equations, as that package does, and each formula
# keeps the order of operations that gives its bits. Throughout, `t` holds the times between
# failures and `s` the failure times.
#
# srgm_compat runs this same file as its stand-in for the package. So it may call nothing of ours
# from other files but `refuse`, `signal` and `warn_unless_maximum`, which _stand_in.R supplies.

duane <- function(t, init = c(1, 1), method = "Nelder-Mead", maxit = 10000, ...) {
  t <- checked_gaps(t)
  found <- run_optim(duane_objective(t), init, method, list(maxit = maxit, ...))
  estimate <- list(rho = found[1], theta = found[2])
  warn_unless_maximum("duane", t, estimate)
  estimate
}

duane_objective <- function(t) {
  n <- length(t)
  s <- cumsum(t)
  shape <- n / sum(log(s[n] / s[-n]))
  function(x) {
    rho <- x[1]
    theta <- x[2]
    (rho - n / s[n]^theta)^2 + (theta - shape)^2
  }
}

littlewood.verall <- function(t, linear = TRUE, init = c(1, 1, 1), method = "Nelder-Mead",
                              maxit = 10000, ...) {
  t <- checked_gaps(t)
  if (is_linear(linear)) {
    model <- "littlewood-verrall-linear"
    weights <- seq_along(t)
  } else {
    model <- "littlewood-verrall-quadratic"
    weights <- seq_along(t)^2
  }
  objective <- littlewood_verall_objective(t, weights)
  control <- list(maxit = maxit, ...)
  # The Reliability package searches again from its first result.
  first <- run_optim(objective, init, method, control)
  found <- run_optim(objective, first[1:3], method, control)
  estimate <- list(theta0 = found[1], theta1 = found[2], rho = found[3])
  warn_unless_maximum(model, t, estimate)
  estimate
}

# `u` is the scale of each gap, and `v` is that scale plus the gap.
littlewood_verall_objective <- function(t, weights) {
  n <- length(t)
  function(x) {
    theta0 <- x[1]
    theta1 <- x[2]
    rho <- x[3]
    u <- theta0 + theta1 * weights
    # log() would give NaN too, but with a warning each time, and R shows only the first 50.
    if (any(u < 0, na.rm = TRUE)) {
      return(NaN)
    }
    v <- u + t
    by_rho <- n / rho + sum(log(u)) - sum(log(v))
    by_theta0 <- rho * sum(1 / u) - (rho + 1) * sum(1 / v)
    by_theta1 <- rho * sum(weights / u) - (rho + 1) * sum(weights / v)
    by_rho^2 + by_theta0^2 + by_theta1^2
  }
}

moranda.geometric <- function(t, init = c(0, 1), tol = .Machine$double.eps^0.25) {
  t <- checked_gaps(t)
  phi <- stats::optimize(moranda_geometric_objective(t), init, tol = tol)$minimum
  estimate <- list(D = phi * length(t) / sum(phi^seq_along(t) * t), theta = -log(phi))
  warn_unless_maximum("moranda-geometric", t, estimate)
  estimate
}

# `phi` is the factor by which each repair multiplies the failure rate.
moranda_geometric_objective <- function(t) {
  n <- length(t)
  i <- seq_along(t)
  function(phi) (sum(i * phi^i * t) / sum(phi^i * t) - (n + 1) / 2)^2
}

musa.okumoto <- function(t, init = c(0, 1), tol = .Machine$double.eps^0.25) {
  t <- checked_gaps(t)
  n <- length(t)
  theta1 <- stats::optimize(musa_okumoto_objective(t), init, tol = tol)$minimum
  estimate <- list(theta0 = n / log(1 + theta1 * cumsum(t)[n]), theta1 = theta1)
  warn_unless_maximum("musa-okumoto", t, estimate)
  estimate
}

musa_okumoto_objective <- function(t) {
  n <- length(t)
  s <- cumsum(t)
  function(theta1) {
    grown <- 1 + theta1 * s[n]
    (1 / theta1 * sum(1 / (1 + theta1 * s)) - n * s[n] / (grown * log(grown)))^2
  }
}

run_optim <- function(objective, init, method, control) {
  # With no iteration to make, optim() can return uninitialised memory.
  if (isTRUE(control$maxit < 1)) {
    return(init)
  }
  stats::optim(init, objective, method = method, control = control)$par
}

mvf.duane <- function(rho, theta, t) {
  check_single(rho = rho, theta = theta)
  if (!isTRUE(rho > 0 && theta > 0)) {
    refuse(
      "rho and theta should be larger than 0, and are %g and %g: %s",
      rho, theta, "if duane() returned them, use fit_model() instead."
    )
  }
  rho * t^theta
}

mvf.mor <- function(D, theta, t) {
  check_single(D = D, theta = theta)
  if (!isTRUE(theta > 0)) {
    refuse("theta should be larger than 0, and is %g: fit with an init between 0 and 1.", theta)
  }
  1 / theta * log(D * theta * exp(theta) * t + 1)
}

mvf.musa <- function(theta0, theta1, t) {
  check_single(theta0 = theta0, theta1 = theta1)
  theta0 * log(theta1 * t + 1)
}

mvf.ver.lin <- function(theta0, theta1, rho, t) {
  check_verall_parameters(theta0, theta1, rho)
  1 / theta1 * sqrt(theta0^2 + 2 * theta1 * t * rho)
}

# This is Cardano's formula for the root of a cubic. It alone accumulates `t`.
mvf.ver.quad <- function(theta0, theta1, rho, t) {
  check_verall_parameters(theta0, theta1, rho)
  s <- cumsum(t)
  k <- (rho - 1)^(1 / 3) / (18 * theta1)^(1 / 3)
  r <- (s^2 + 4 * theta0^3 / (9 * (rho - 1)^2 * theta1))^(1 / 2)
  values <- 3 * k * ((s + r)^(1 / 3) + (s - r)^(1 / 3))
  undefined <- sum(is.nan(unlist(values)))
  if (undefined > 0) {
    signal(class = NULL, type = "warning", paste(
      "mvf.ver.quad is NaN at", undefined, "of", length(unlist(values)), "times, as in the",
      "Reliability package, whose formula takes a root of a negative number. For the curve, use",
      'predict(fit_model("littlewood-verrall-quadratic", gaps = t), times).'
    ))
  }
  values
}

# `t` as numbers, with its names. Given impossible times, the Reliability package returns garbage.
checked_gaps <- function(t) {
  if (is.data.frame(t)) {
    refuse("t is a data frame: give its column of times between failures, as in `data$gap`.")
  }
  if (inherits(t, "srgm_history")) {
    refuse("t is a failure history, and this function takes a vector: give its `$gaps`.")
  }
  if (is.object(t) && !is.numeric(t)) {
    refuse("t is of class %s: give the times between failures as plain numbers.", class(t)[1])
  }
  if (length(t) == 0) {
    refuse("t is empty: give at least one time between failures.")
  }
  if (is.function(t) || any(lengths(t) != 1)) {
    refuse("t is a %s: give the times between failures as a vector of numbers.", class(t)[1])
  }
  gaps <- suppressWarnings(as.double(t))
  impossible <- which(!is.finite(gaps) | gaps < 0)
  if (length(impossible) > 0) {
    first <- impossible[1]
    refuse(
      "t has %s at position %d, but times must be finite and not negative: correct or remove it.",
      encodeString(paste(t[[first]])), first
    )
  }
  names(gaps) <- names(t)
  gaps
}

# The Reliability package takes anything but TRUE for FALSE, even "T". Here a slip is an error.
is_linear <- function(linear) {
  if (length(linear) != 1 || !linear %in% c(TRUE, FALSE)) {
    refuse("linear is %s: give TRUE, or FALSE for the quadratic form.", deparse(linear, nlines = 1))
  }
  linear == TRUE
}

# The errors below begin with the same words as the Reliability package's.
check_single <- function(...) {
  parameters <- list(...)
  if (any(lengths(parameters) != 1)) {
    last <- length(parameters)
    others <- paste(names(parameters)[-last], collapse = ", ")
    refuse("%s and %s should have length 1: give a single number.", others, names(parameters)[last])
  }
}

check_verall_parameters <- function(theta0, theta1, rho) {
  check_single(theta0 = theta0, theta1 = theta1, rho = rho)
  if (!isTRUE(theta1 != 0)) {
    refuse("theta1 should not be equal 0, as the formula divides by it: change it.")
  }
}
