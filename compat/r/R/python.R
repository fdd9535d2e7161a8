# The one way to Python and back.

session <- new.env()

refuse <- function(...) signal(sprintf(...), "srgm_input_error")

signal <- function(message, class, type = "error") {
  condition <- structure(
    list(message = message, call = NULL),
    class = c(class, paste0("srgm_", type), type, "condition")
  )
  if (type == "error") stop(condition) else warning(condition)
}

bridge <- function() {
  if (is.null(session$call)) {
    needed <- utils::packageVersion("srgm")[, 1:2]
    session$call <- tryCatch(
      {
        found <- reticulate::import("srgm_plugins")$`__version__`
        if (numeric_version(sub("^(\\d+\\.\\d+).*", "\\1", found)) < needed) {
          stop("it has version ", found, ".")
        }
        reticulate::import("srgm_compat._bridge")$call
      },
      error = function(e) signal(how_to_install(needed, conditionMessage(e)), "srgm_setup_error")
    )
  }
  session$call
}

how_to_install <- function(needed, why) {
  config <- if (reticulate::py_available()) reticulate::py_config()
  # A system's own Python may be too old, and often refuses pip.
  usable <- !is.null(config) && numeric_version(config$version) >= "3.11" &&
    (nzchar(config$virtualenv) || isTRUE(config$conda))
  windows <- .Platform$OS.type == "windows"
  home <- file.path(path.expand("~"), ".virtualenvs", "srgm")
  python <- file.path(home, if (windows) "Scripts/python.exe" else "bin/python")
  if (usable) python <- config$python
  paste(collapse = "\n", c(
    sprintf("srgm needs Python 3.11 or later with the package srgm-plugins %s or later.", needed),
    paste0(if (!is.null(config)) sprintf("R is using %s: ", config$python), sub("\n.*", "", why)),
    "In a terminal, in your clone of srgm-plugins, run:",
    if (!usable) paste(if (windows) "  py" else "  python3", "-m venv", shQuote(home)),
    paste(" ", shQuote(python), "-m pip install --upgrade ."),
    if (usable) "Then restart R. To use another Python, name it before the first call:",
    if (!usable) "Then restart R, and before the first call run:",
    sprintf("  Sys.setenv(RETICULATE_PYTHON = %s)", deparse(if (usable) "PATH" else python))
  ))
}

python <- function(action, ...) {
  answer <- bridge()(action, ...)
  for (text in answer$warnings) signal(text, NULL, "warning")
  if (!is.null(answer$error)) {
    classes <- c(
      DataError = "srgm_data_error", InputError = "srgm_input_error",
      FitError = "srgm_fit_error", PluginError = "srgm_plugin_error"
    )
    signal(answer$error, unname(classes[names(classes) %in% answer$kinds]))
  }
  from_python(answer$value)
}

# reticulate would turn NA into TRUE, "NA" or -2147483648, and would drop a vector's names.
to_python <- function(x, named = FALSE) {
  if (is.null(x)) {
    return(NULL)
  }
  if (inherits(x, "srgm_history")) {
    # Python has the calendar, and a long history's dates are slow to send.
    x$dates <- NULL
  }
  if (is.list(x) && !inherits(x, "POSIXlt")) {
    named <- seq_along(x) %in% grep("^(at|use|where)$|_prior$", names(x))
    return(Map(to_python, unclass(x), named))
  }
  if (inherits(x, "formula")) {
    refuse('Give the name of a column as text, such as "%s", and not a formula.', all.vars(x)[1])
  }
  if (!is.atomic(x) && !is.list(x) || is.complex(x) || is.raw(x) || sum(dim(x) > 1) > 1) {
    refuse("Expected a vector, not a %s.", class(x)[1])
  }
  missing <- is.na(x)
  keys <- if (named) names(x)
  if (is.numeric(x) && !any(missing) && is.null(keys)) {
    return(as.double(x))
  }
  if (inherits(x, "difftime") && identical(as.numeric(x), 0)) {
    # No time at all is the same in every unit, and Python takes it only as a plain number.
    return(0)
  }
  x <- as_text(x)
  values <- as.list(if (is.numeric(x)) as.double(x) else as.vector(x))
  # In Python, None would mean that the argument was left out.
  values[missing] <- "NA"
  names(values) <- keys
  if (length(values) == 1 && is.null(keys)) values[[1]] else values
}

# Dates go as R prints them, in their own time zone.
as_text <- function(x) {
  if (inherits(x, "POSIXt")) {
    format(x, "%Y-%m-%d %H:%M:%OS6")
  } else if (inherits(x, "difftime")) {
    paste(as.numeric(x), units(x))
  } else if (inherits(x, c("Date", "factor", "character"))) {
    enc2utf8(as.character(x))
  } else {
    x
  }
}

from_python <- function(x) {
  if (is.double(x)) x[is.nan(x)] <- NA
  if (!is.list(x)) {
    return(x)
  }
  x <- lapply(x, from_python)
  if (identical(names(x), ".frame")) {
    return(as_frame(x$.frame))
  }
  numbers <- intersect(names(x), c("params", "limit_params", "unbiased_params", "weights"))
  x[numbers] <- lapply(x[numbers], function(values) c(numeric(), unlist(values)))
  with_dates(x)
}

as_frame <- function(columns) {
  columns <- lapply(columns, unlist)
  dated <- endsWith(as.character(names(columns)), "_date")
  columns[dated] <- lapply(columns[dated], as_date)
  list2DF(columns)
}

# Python sends a day as text, which is all that the R package 0.2.0 understands. The name of a field
# says whether it holds days, so that a user's own text is never taken for one.
with_dates <- function(fields) {
  for (name in grep("^(dates|holidays|until)$|_date$", names(fields), value = TRUE)) {
    if (name == "holidays" && is.list(fields[[name]]) && !length(fields[[name]])) {
      fields[[name]] <- as_date(character())
    } else {
      fields[name] <- rapply(fields[name], date_if_day, "character", how = "replace")
    }
  }
  fields
}

# A moment with a time of day stays text, since a Date would lose the time.
date_if_day <- function(text) {
  if (all(grepl("^\\d{4}-\\d\\d-\\d\\d$", text))) as_date(text) else text
}

as_date <- function(text) as.Date(as.character(text), format = "%Y-%m-%d")

recipe <- function(x) {
  if (inherits(x, "srgm_history")) {
    return(list("history", to_python(x), NULL))
  }
  if (inherits(x, "srgm_batch")) {
    return(batch_recipe(attr(x, "request")))
  }
  kind <- sub("srgm_", "", grep("^srgm_", class(x), value = TRUE)[1])
  list(kind, to_python(x$request$data), to_python(x$request$options))
}

ask <- function(action, x, ...) python(action, recipe(x), to_python(arguments(...)))

arguments <- function(...) {
  given <- list(...)
  if (sum(nzchar(names(given))) < length(given) || anyDuplicated(names(given))) {
    refuse("Name each further argument, once: as in `gaps = t`.")
  }
  Filter(Negate(is.null), given)
}
