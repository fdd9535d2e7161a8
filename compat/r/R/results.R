fit_model <- function(model, data = NULL, ...) {
  if (missing(model) || !is.character(model) || length(model) != 1) {
    refuse('Name one model first, as in fit_model("weibull", gaps = t): see models().')
  }
  make("fit", data, arguments(model = model, ...))
}

compare_models <- function(data = NULL, models = NULL, ...) {
  make("comparison", data, arguments(models = models, ...))
}

analyze <- function(data = NULL, models = NULL, ..., by = NULL) {
  options <- arguments(models = models, ...)
  if (!is.null(by) || inherits(data, "srgm_histories")) {
    return(analyze_groups(data, by, options))
  }
  make("analysis", data, options)
}

demonstrate <- function(data = NULL, ...) {
  given <- arguments(...)
  # analyze() has these names for its targets.
  names(given) <- sub("^target_(mtbf|rate)$", "\\1", names(given))
  if (anyDuplicated(names(given))) refuse("Give the target once: `target_mtbf` or `target_rate`.")
  make("demonstration", data, given)
}

models <- function() python("models")

write_report <- function(analysis, path, title = NULL) {
  is_analysis <- inherits(analysis, c("srgm_analysis", "srgm_batch"))
  is_list <- !is_analysis && is.list(analysis) && length(analysis)
  if (is_list && inherits(analysis[[1]], "srgm_analysis")) {
    refuse(paste(
      "This is a plain list of analyses. Give one of them, as in `x[[1]]`,",
      "or choose the groups with `where =` in analyze()."
    ))
  }
  if (!is_analysis || !is.character(path) || length(path) != 1) {
    refuse("Give the result of analyze(), and the name of a file.")
  }
  ask("report", analysis, path = path.expand(path), title = title)
  invisible(path)
}

make <- function(kind, data, options) {
  if (!is.null(options[["by"]]) || inherits(data, "srgm_histories")) {
    refuse(paste(
      "Only analyze() takes many histories. Read them with `read_failures(data, by = )`,",
      "and call this function on each with lapply()."
    ))
  }
  if (is.null(data)) python("check_names", kind, names(options), options[["model"]])
  reading <- names(options) %in% python("reading_options")
  # Of a history that has been read, `covariates` chooses those to fit.
  if (inherits(data, "srgm_history")) reading <- reading & names(options) != "covariates"
  if (!is.null(data) || any(reading) || kind != "demonstration") {
    data <- do.call(read_failures, c(list(data), options[reading]), quote = TRUE)
  }
  data <- for_request(data, options)
  x <- result(list(), kind, data, options[!reading])
  result(python("make", recipe(x)), kind, data, options[!reading])
}

# `request` is all that it takes to make the Python object again, in any session.
result <- function(fields, kind, data, options) {
  best <- fields[["best"]]
  if (!is.null(best)) {
    fields$best <- result(best, "fit", best$data, list(model = best$model))
  }
  history <- function(x) if (!is.null(x)) structure(x, class = "srgm_history")
  fields$data <- history(if (is.null(fields[["data"]])) data else fields$data)
  fields$request <- list(data = history(data), options = options)
  structure(fields, class = c(paste0("srgm_", kind), if (kind == "analysis") "srgm_comparison"))
}
