read_failures <- function(data = NULL, ..., by = NULL) {
  given <- arguments(...)
  if (inherits(data, c("srgm_history", "srgm_histories"))) {
    return(some_rows(data, given, by))
  }
  if (inherits(data, "Rsrat.faultdata")) {
    # The class says what the values alone might not: `time` is the length of each interval.
    use <- if (all(data$fault == 0)) c(time = "gaps") else c(time = "lengths", fault = "counts")
    given$use <- c(use, type = "failed")
    data <- list2DF(unclass(data)[names(given$use)])
  }
  if (is.null(data)) {
    given <- vectors(given)
  } else {
    data <- as_source(data)
  }
  given <- spans_as_numbers(given)
  if (!is.null(by)) {
    return(as_groups(python("read_groups", data, to_python(c(given, list(by = by))))))
  }
  structure(python("read", data, to_python(given)), class = "srgm_history")
}

# A history that has been read keeps its table, so it can still be filtered and grouped.
some_rows <- function(history, given, by) {
  if (!length(given) && is.null(by)) {
    return(history)
  }
  if (!inherits(history, "srgm_history") || any(names(given) != "where")) {
    refuse("This history has been read: give the options with its source.")
  }
  if (!is.null(by)) {
    return(as_groups(python("split", to_python(history), to_python(c(given, list(by = by))))))
  }
  structure(python("narrow", to_python(history), to_python(given)), class = "srgm_history")
}

# Only a criterion's filter needs the table again, so other results do not keep it.
for_request <- function(history, options) {
  if (is.null(options[["criteria"]])) history[["table"]] <- NULL
  history
}

as_source <- function(data) {
  if (is.character(data) && length(data) == 1 && !is.na(data)) {
    enc2utf8(path.expand(data))
  } else if (is.atomic(data) || inherits(data, c("list", "data.frame", "POSIXlt"))) {
    # The reader knows R's classes from .rds files.
    serialize(local_times(data), NULL, version = 3)
  } else {
    refuse("`data` is a %s: give a file, a data frame or a vector.", class(data)[1])
  }
}

vectors <- function(given) {
  if (inherits(given[["times"]], c("Date", "POSIXt")) && is.null(given[["dates"]])) {
    names(given)[names(given) == "times"] <- "dates"
  }
  if (inherits(given[["ends"]], c("Date", "POSIXt"))) {
    refuse("`ends` are numbers: give the date of each count as `dates`.")
  }
  for (name in intersect(c("gaps", "times", "dates", "counts", "ends"), names(given))) {
    if (is.data.frame(given[[name]])) refuse("`%s` is a data frame: give one of its columns.", name)
  }
  if (is.matrix(given[["covariates"]])) given$covariates <- as.data.frame(given$covariates)
  if (inherits(given[["effort"]], "difftime")) {
    if (is.null(given[["dates"]])) given$effort_unit <- units(given$effort)
    given$effort <- as.numeric(given$effort)
  }
  given
}

# The units of a difftime, and the library's name for each.
difftime_units <- c(
  secs = "seconds", mins = "minutes", hours = "hours", days = "days", weeks = "weeks"
)

# Each difftime becomes a number in the history's unit. If `unit` is not given, that is the unit of
# the difftime that holds the failures.
spans_as_numbers <- function(given) {
  spans <- names(Filter(function(x) inherits(x, "difftime"), given))
  if (!length(spans)) {
    return(given)
  }
  axis <- intersect(c("gaps", "times", "ends"), spans)
  if (is.null(given[["unit"]])) {
    if (!length(axis)) {
      refuse(paste(
        "`%s` is a difftime, but the unit of the data is not known:",
        'give it, as in `unit = "hours"`. For dated data, give a Date.'
      ), spans[1])
    }
    given$unit <- units(given[[axis[1]]])
  }
  unit <- difftime_units[names(difftime_units) == given$unit | difftime_units == given$unit]
  if (!length(unit)) {
    refuse(
      "A difftime needs `unit` to be one of %s. Otherwise give plain numbers.",
      toString(difftime_units)
    )
  }
  given[spans] <- lapply(given[spans], as.numeric, units = names(unit))
  given$unit <- unname(unit)
  given
}

local_times <- function(x) {
  if (inherits(x, "POSIXt")) {
    as_text(x)
  } else if (is.data.frame(x)) {
    lapply(x, local_times)
  } else {
    x
  }
}

as.data.frame.srgm_history <- function(x, ...) {
  columns <- unclass(x)[intersect(c("gaps", "times", "ends", "counts", "effort"), names(x))]
  # The dates are left out, so that reading the data frame again gives the same times.
  list2DF(c(Filter(length, columns), x$covariates))
}

summary.srgm_history <- function(object, ...) summary(as.data.frame(object), ...)
