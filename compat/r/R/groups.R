# Many histories from one table, and their analyses.
#
# Both are plain named lists, so that names(), length() and lapply() work on them. A group that
# failed is not in the list: its name and its message are in the attribute `errors`.

as_groups <- function(groups) {
  failed <- vapply(groups, function(group) !is.null(group[["error"]]), NA)
  histories <- lapply(groups[!failed], function(group) {
    structure(group$history, class = "srgm_history")
  })
  names(histories) <- names_of(groups[!failed])
  errors <- errors_of(groups[failed])
  warn_of_errors(errors, "read")
  structure(histories, errors = errors, class = "srgm_histories")
}

analyze_groups <- function(data, by, options) {
  reading <- names(options) %in% python("reading_options")
  histories <- do.call(read_failures, c(list(data, by = by), options[reading]), quote = TRUE)
  histories[] <- lapply(histories, for_request, options)
  request <- list(data = histories, options = options[!reading])
  made <- python("make", batch_recipe(request))
  analyses <- lapply(made$analyses, function(one) {
    result(one$fields, "analysis", histories[[one$name]], request$options)
  })
  names(analyses) <- names_of(made$analyses)
  errors <- errors_of(made$errors)
  warn_of_errors(errors[names(errors) %in% names(histories)], "analysed")
  structure(
    analyses,
    errors = errors, table = made$table, text = made$text, request = request, class = "srgm_batch"
  )
}

batch_recipe <- function(request) {
  histories <- request$data
  errors <- attr(histories, "errors")
  read <- Map(function(name, one) list(name = name, history = one), names(histories), histories)
  failed <- Map(function(name, error) list(name = name, error = error), names(errors), errors)
  list("batch", to_python(unname(c(read, failed))), to_python(request$options))
}

names_of <- function(groups) vapply(groups, `[[`, "", "name")

errors_of <- function(groups) stats::setNames(vapply(groups, `[[`, "", "error"), names_of(groups))

# Names come from the user's data, so any control character in them is spelled out.
error_lines <- function(errors, done) {
  sprintf("Not %s, %s: %s", done, encodeString(names(errors)), errors)
}

warn_of_errors <- function(errors, done) {
  for (line in error_lines(errors, done)) signal(line, NULL, "warning")
}

# A list would give NULL for a group that failed or is misspelled, and `$` would guess at the name.
one_group <- function(x, name, ...) {
  if (is.factor(name)) {
    name <- as.character(name)
  }
  if (is.character(name) && length(name) == 1 && !name %in% names(x)) {
    errors <- attr(x, "errors")
    if (name %in% names(errors)) {
      signal(errors[[name]], c("srgm_data_error", "srgm_input_error"))
    }
    refuse(
      "There is no group %s. The groups are %s.",
      encodeString(name, quote = '"'), toString(encodeString(names(x), quote = '"'))
    )
  }
  unclass(x)[[name]]
}

one_at_a_time <- function(...) {
  refuse("This holds many analyses: choose one, as in `x[[1]]`, or go through them with lapply().")
}

print.srgm_histories <- function(x, ...) {
  sizes <- vapply(x, function(history) history$text[1], "")
  writeLines(paste0(encodeString(names(x)), ": ", sizes))
  writeLines(error_lines(attr(x, "errors"), "read"))
  invisible(x)
}

print.srgm_batch <- function(x, ...) {
  writeLines(attr(x, "text"))
  invisible(x)
}

summary.srgm_batch <- function(object, ...) {
  structure(list(text = attr(object, "text")), class = "summary.srgm")
}

as.data.frame.srgm_batch <- function(x, ...) attr(x, "table")
