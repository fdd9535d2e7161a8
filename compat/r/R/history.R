read_failures <- function(data = NULL, ...) {
  given <- arguments(...)
  if (inherits(data, "srgm_history") && !length(given)) {
    return(data)
  }
  if (inherits(data, "srgm_history")) {
    refuse("This history has been read: give the options with its source.")
  }
  if (inherits(data, "Rsrat.faultdata")) {
    # The class says what the values alone might not: `time` is the length of each interval.
    use <- if (all(data$fault == 0)) c(time = "gaps") else c(time = "lengths", fault = "counts")
    given$use <- c(use, type = "failed")
    data <- list2DF(unclass(data)[names(given$use)])
  }
  if (is.null(data)) given <- vectors(given) else data <- as_source(data)
  structure(python("read", data, to_python(given)), class = "srgm_history")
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
  spans <- names(Filter(function(x) inherits(x, "difftime"), given))
  if ("effort" %in% spans) {
    if (is.null(given[["dates"]])) given$effort_unit <- units(given$effort)
    given$effort <- as.numeric(given$effort)
  }
  if (length(axis <- intersect(c("gaps", "times", "ends"), spans))) {
    if (is.null(given[["unit"]])) given$unit <- units(given[[axis[1]]])
    unit <- c(secs = "seconds", mins = "minutes", hours = "hours", days = "days", weeks = "weeks")
    unit <- unit[names(unit) == given$unit | unit == given$unit]
    if (!length(unit)) refuse("A difftime has its own unit: leave out `unit`.")
    spans <- setdiff(spans, "effort")
    given[spans] <- lapply(given[spans], as.numeric, units = names(unit))
    given$unit <- unname(unit)
  }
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
  list2DF(c(Filter(length, columns), x$covariates))
}

summary.srgm_history <- function(object, ...) summary(as.data.frame(object), ...)
