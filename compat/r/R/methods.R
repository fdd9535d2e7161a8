print_text <- function(x, ...) {
  writeLines(x$text)
  invisible(x)
}

# A fit, or the first in a ranking.
best <- function(x) {
  if (inherits(x, "srgm_fit")) {
    return(x)
  }
  if (is.null(x$best)) signal("No model could be ranked: see `$models`.", "srgm_fit_error")
  x$best
}

coef_best <- function(object, ...) best(object)$params

nobs_best <- function(object, ...) best(object)$n_failures

logLik_best <- function(object, ...) {
  fit <- best(object)
  # Where the likelihood cannot be compared with others, AIC() and BIC() must give NA.
  df <- if (is.na(fit$aic)) NA_real_ else fit$n_params
  structure(fit$loglik, df = df, nobs = fit$n_failures, class = "logLik")
}

confint_best <- function(object, parm, level = 0.95, ...) {
  fit <- best(object)
  if (missing(parm)) parm <- as.character(names(fit$params))
  if (is.numeric(parm)) parm <- names(fit$params)[parm]
  ends <- as.matrix(ask("intervals", fit, names = parm, level = level, ...))
  dimnames(ends) <- list(parm, percent(level))
  ends
}

percent <- function(level) paste(signif(50 + c(-50, 50) * level, 6), "%")

vcov_best <- function(object, ...) {
  fit <- best(object)
  parameters <- as.character(names(fit$params))
  entries <- as.numeric(ask("vcov", fit))
  matrix(entries, length(parameters), dimnames = list(parameters, parameters))
}

fitted_best <- function(object, ...) predict_best(object)

residuals_best <- function(object, ...) {
  data <- best(object)$data
  seen <- if (is.null(data[["counts"]])) seq_along(data$times) else cumsum(data$counts)
  seen - fitted_best(object)
}

no_curve <- function(object, ...) refuse("This has no fitted curve: give a result of fit_model().")

summary.srgm_fit <- function(object, level = 0.95, ...) {
  found <- ask("uncertainty", object, level = level, ...)
  table <- found$coefficients
  found$coefficients <- matrix(
    as.numeric(unlist(table[-1])), ncol = 4,
    dimnames = list(table$name, c("Estimate", "Std. Error", percent(level)))
  )
  structure(found, class = "summary.srgm_fit")
}

print.summary.srgm_fit <- function(x, digits = 4, ...) {
  writeLines(x$above)
  if (nrow(cells <- x$coefficients)) {
    cells[] <- ifelse(is.na(cells), "", vapply(cells, format, "", digits = digits))
    cat("\n")
    print(cells, quote = FALSE, right = TRUE)
    writeLines(c("", x$below, x$goodness_of_fit$summary))
  }
  invisible(x)
}

summary_text <- function(object, ...) {
  structure(unclass(object)[setdiff(names(object), c("data", "request"))], class = "summary.srgm")
}

print.srgm_analysis <- function(x, ...) {
  # A result that an earlier version saved has only the summary.
  writeLines(if (is.null(x$briefing)) x$summary else x$briefing)
  invisible(x)
}

as.data.frame.srgm_fit <- function(x, ...) {
  data.frame(parameter = as.character(names(x$params)), estimate = unname(x$params))
}

as.data.frame.srgm_comparison <- function(x, ...) x$models

as.data.frame.srgm_analysis <- function(x, ...) x$answers

as.data.frame.srgm_demonstration <- function(x, ...) {
  data.frame(failures = seq_along(x$accept_times) - 1, x[c("accept_times", "reject_times")])
}
