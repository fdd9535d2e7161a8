\name{srgm-package}
\alias{srgm-package}
\alias{srgm}
\docType{package}
\title{Software Reliability Growth Models and Forecasts}
\description{
  From a program's failure history, \code{\link{analyze}} says how reliable it is now, how many
  failures are still to come, and when it can ship. \code{\link{fit_model}} and
  \code{\link{compare_models}} fit growth models at their maximum likelihood, and
  \code{\link{demonstrate}} runs an acceptance test. All take the data as
  \code{\link{read_failures}} does.

  The package also has the 15 functions of the Reliability package, which need no Python: see
  \code{\link{duane}}, \code{\link{mvf.duane}} and \code{\link{duane.plot}}.
}
\section{Python}{
  The work is done by the Python package srgm-plugins. Name a Python that has it before the first
  call: \code{Sys.setenv(RETICULATE_PYTHON = "/path/to/.venv/bin/python")}, or the same variable in
  \file{~/.Renviron}. If the package is missing or too old, the error says what to run.
}
\section{Saved results}{
  Results are lists of plain R values, so \code{saveRDS} keeps them. \code{print}, \code{coef},
  \code{logLik} and \code{as.data.frame} need no Python. The other methods work the result out
  again from its history and options, with the Python package that is installed then.
}
\section{Conditions}{
  Warnings have the class \code{srgm_warning}, and errors \code{srgm_error}. An error may also be a
  \code{srgm_input_error} (a wrong argument; for bad data, \code{srgm_data_error} too),
  \code{srgm_fit_error} (a question to a fit that failed), \code{srgm_plugin_error} or
  \code{srgm_setup_error}.
}
\examples{
# The 136 times between failures in the help pages of the Reliability package.
t <- read_failures(example = "r-example")$gaps

# What Reliability::musa.okumoto(t) returns, in its version 0.0-2.
theirs <- fit_model("musa-okumoto", gaps = t, at = c(theta0 = 11.93933, theta1 = 0.9999431))
ours <- fit_model("musa-okumoto", gaps = t)
rbind(
  Reliability = c(coef(theirs), loglik = logLik(theirs)),
  maximum = c(coef(ours), loglik = logLik(ours))
)

plot(ours)
lines(cumsum(t), predict(theirs), col = "blue")
legend("bottomright", "Reliability's estimate", col = "blue", lty = 1, bty = "n")
}
