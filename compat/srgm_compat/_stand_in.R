# With _reliability.R, a stand-in for Reliability 0.0-2 in an R that lacks the package.
#
# That file is a link to the fitters of our own R package. They run R's optim and optimize, so they
# check the port's optimisers and arithmetic, but not that these are the package's equations.
# Here is what they call in the rest of our R package, less all that needs Python.

refuse <- function(...) stop(sprintf(...))

signal <- function(message, class, type) warning(message)

warn_unless_maximum <- function(model, t, estimate) NULL
