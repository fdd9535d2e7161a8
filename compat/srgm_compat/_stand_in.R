# Part of the stand-in for Reliability 0.0-2, for an R that lacks that package.
#
# The other part is compat/r/R/reliability.R, the fitters of our own R package. They run R's optim
# and optimize, so they check the port's optimisers and arithmetic, but not its equations.
# They call three functions from the rest of our R package. These versions need no Python.

refuse <- function(...) stop(sprintf(...))

signal <- function(message, class, type) warning(message)

warn_unless_maximum <- function(model, t, estimate) NULL
