# predict() for a fit and for an analysis. This sorts out the arguments, and Python does the rest.

# The names by which a column of `newdata` is known to hold times.
time_columns <- c("times", "time", "t", "ends", "dates", "date")
intervals <- c("none", "confidence", "prediction")

# `times` and `type` come first because scripts for earlier releases give them by position.
predict_best <- function(object, times = NULL, type = c("mvf", "intensity", "reliability"),
                         newdata = NULL, horizon = NULL, covariates = NULL,
                         interval = c("none", "confidence", "prediction"), level = 0.95, ...) {
  fit <- best(object)
  unknown <- names(arguments(...))
  if (length(unknown)) {
    refuse(paste(
      "`%s` does not go with predict() of a fit, which takes: newdata, times, horizon,",
      "covariates, type, interval, level."
    ), unknown[1])
  }
  where <- arguments(times = times, newdata = newdata, horizon = horizon, covariates = covariates)
  if (length(where) > 1) {
    refuse("Give `%s` or `%s`, not both.", names(where)[1], names(where)[2])
  }
  if (is.data.frame(times)) {
    # As in predict(fit, frame), which is how lm's method is usually called.
    newdata <- times
  }
  type <- one_of(type, "type", c("mvf", "intensity", "reliability"))
  interval <- one_of(interval, "interval", intervals)
  if (!is.null(newdata)) {
    where <- c(from_newdata(newdata, fit, type), called = "newdata")
  }
  options <- c(where, list(type = type, interval = interval, level = level))
  found <- python("curve", recipe(fit), to_python(options))
  if (interval == "none") {
    return(as.numeric(found))
  }
  do.call(cbind, lapply(found, as.numeric))
}

# Which of `times`, `horizon` and `covariates` a fit's `newdata` stands for, as a list of one.
from_newdata <- function(newdata, fit, type) {
  if (!is.list(newdata) || inherits(newdata, "POSIXlt")) {
    return(list(times = newdata))
  }
  times <- intersect(time_columns, names(newdata))
  covariates <- intersect(unlist(fit[["covariates"]]), names(newdata))
  # A covariate may be named like a time, and then it is the covariate that is meant.
  times <- setdiff(times, covariates)
  horizon <- setdiff(intersect("horizon", names(newdata)), covariates)
  if (length(covariates) && !length(c(times, horizon))) {
    return(list(covariates = as.list(newdata)[covariates]))
  }
  if (length(covariates)) {
    refuse(paste(
      "`newdata` has covariates and also `%s`. With covariates, each row is the next period:",
      "leave out that column, or leave out the covariates."
    ), c(times, horizon)[1])
  }
  if (length(c(horizon, times)) > 1) {
    refuse("`newdata` has the columns %s: keep one.", paste(c(horizon, times), collapse = " and "))
  }
  if (length(horizon)) {
    return(list(horizon = newdata[["horizon"]]))
  }
  if (length(newdata) == 1 && is_date(newdata[[1]])) {
    return(list(times = newdata[[1]]))
  }
  if (length(times) && (type != "reliability" || is_date(newdata[[times]]))) {
    return(list(times = newdata[[times]]))
  }
  if (type == "reliability") {
    # For the other types, a column of times counts from the start.
    refuse(paste(
      "Reliability is for a length of time after the end of the data:",
      "give `horizon =`, or name the column of `newdata` `horizon`."
    ))
  }
  advice <- "name one `times` (since the start), `date` or `horizon` (after the end of the data)"
  if (length(fit[["covariates"]])) {
    advice <- paste0(advice, ", or give the covariates ", toString(fit$covariates))
  }
  refuse("`newdata` has no column to predict from: %s.", advice)
}

# As match.arg(), whose error would not name the argument.
one_of <- function(value, name, choices) {
  tryCatch(match.arg(value, choices), error = function(e) {
    refuse("`%s` must be one of %s.", name, toString(dQuote(choices, FALSE)))
  })
}

is_date <- function(x) inherits(x, c("Date", "POSIXt"))

predict.srgm_analysis <- function(object, horizon = NULL, type = "forecast", ..., newdata = NULL,
                                  interval = NULL) {
  if (is.data.frame(horizon) && is.null(newdata)) {
    newdata <- horizon
    horizon <- NULL
  }
  options <- arguments(type = type, horizon = horizon, ...)
  if (!is.null(newdata)) {
    asked <- questions_in(newdata, type)
    if (names(asked) %in% names(options)) {
      refuse("Give `%s` or `newdata`, not both.", names(asked))
    }
    options <- c(options, asked)
  }
  answers <- python("answer", recipe(object), to_python(options))
  if (is.null(interval)) {
    return(answers)
  }
  as_lm_gives(answers, type, one_of(interval, "interval", intervals))
}

# Which argument an analysis's `newdata` stands for, as a list of one.
questions_in <- function(newdata, type) {
  wanted <- switch(type, reliability = "mission", time_to_target = "deadline", "horizon")
  if (is.list(newdata) && !inherits(newdata, "POSIXlt")) {
    if (wanted %in% names(newdata)) {
      return(as.list(newdata)[wanted])
    }
    if (length(newdata) == 1) {
      newdata <- newdata[[1]]
    }
  }
  if (!is_date(newdata)) {
    # For a fit, plain numbers count from the start. Taking them otherwise here would mislead.
    refuse(paste(
      "An analysis counts time from the end of the data. Give `%s =`, or as `newdata` give dates",
      "or a data frame with a column `%s`. For times since the start, use `predict(x$best, ...)`."
    ), wanted, wanted)
  }
  stats::setNames(list(newdata), wanted)
}

# The medians alone, or a matrix with the columns that predict() gives for a linear model.
as_lm_gives <- function(answers, type, interval) {
  if (interval == "none") {
    return(answers$median)
  }
  is_about_now <- type %in% c("failure_rate", "mtbf", "reliability")
  available <- if (is_about_now) "confidence" else "prediction"
  if (interval != available) {
    refuse(paste(
      'For type = "%s" an analysis has a %s interval: give `interval = "%s"`.',
      "For the intervals of the best model alone, use `predict(x$best, ...)`."
    ), type, available, available)
  }
  cbind(fit = answers$median, lwr = answers$low, upr = answers$high)
}
