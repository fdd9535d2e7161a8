# The warning that an estimate of the Reliability package's kind is not the maximum.
# Only Python can find the maximum, and the fitters must work without it.

warn_unless_maximum <- function(model, t, estimate) {
  if (!can_check()) {
    return(invisible())
  }
  called <- gaps_as_typed(sys.function(sys.parent()), sys.call(sys.parent()), parent.frame(2))
  # The estimate is ready, so nothing that goes wrong in the check may take it away.
  complaint <- tryCatch(
    python("judge_estimate", model, as.list(unname(t)), lapply(estimate, unname), called),
    error = function(e) not_checked(conditionMessage(e))
  )
  if (!is.null(complaint)) {
    signal(complaint, NULL, "warning")
  }
}

# The fitter's first argument as the user wrote it, so that the remedy can be pasted. Any other
# name might be that of other data.
gaps_as_typed <- function(fitter, call, caller) {
  typed <- deparse(match.call(fitter, call, envir = caller)$t)
  # A long expression does not fit in a message, and `..1` means nothing outside its function.
  if (length(typed) > 1 || startsWith(typed, "..")) {
    return("<the same times>")
  }
  typed
}

not_checked <- function(why) {
  paste("The estimate could not be checked against the true maximum:", why)
}

# Left to itself, reticulate may install a Python, and it keeps for good the first that it starts.
# So it is started only on a Python that is known to have the package.
can_check <- function() {
  if (!is.null(session$call)) {
    return(TRUE)
  }
  if (isNamespaceLoaded("reticulate") && reticulate::py_available()) {
    return(reticulate::py_module_available("srgm_compat"))
  }
  path <- intended_python()
  if (!nzchar(path) || path %in% session$pythons_tried) {
    return(FALSE)
  }
  session$pythons_tried <- c(session$pythons_tried, path)
  has_package(path) && start_python(path)
}

# The Python that the user means, or "" where only reticulate could tell.
intended_python <- function() {
  named <- Sys.getenv("RETICULATE_PYTHON")
  if (nzchar(named)) {
    return(path.expand(named))
  }
  # The user may have chosen one in another way, as with reticulate::use_virtualenv().
  if (isNamespaceLoaded("reticulate") || nzchar(Sys.getenv("RETICULATE_PYTHON_ENV"))) {
    return("")
  }
  on_path <- unname(Sys.which("python3"))
  # On macOS this one can be a stub, which offers to install the developer tools when it is run.
  if (on_path == "/usr/bin/python3" && Sys.info()[["sysname"]] == "Darwin") {
    return("")
  }
  on_path
}

# This asks in a process of its own, and imports nothing heavy.
has_package <- function(path) {
  code <- "import importlib.util, sys; sys.exit(importlib.util.find_spec('srgm_compat') is None)"
  status <- tryCatch(
    suppressWarnings(system2(path, c("-c", shQuote(code)), stdout = FALSE, stderr = FALSE)),
    error = function(e) NA
  )
  isTRUE(status == 0)
}

start_python <- function(path) {
  if (!nzchar(Sys.getenv("RETICULATE_PYTHON"))) {
    Sys.setenv(RETICULATE_PYTHON = path)
    on.exit(Sys.unsetenv("RETICULATE_PYTHON"))
  }
  failure <- tryCatch(
    {
      bridge()
      NULL
    },
    error = conditionMessage
  )
  if (!is.null(failure)) {
    signal(not_checked(failure), NULL, "warning")
  }
  is.null(failure)
}
