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
  \code{logLik} and \code{as.data.frame} need no Python. The other methods fit the saved
  history again, with the Python package that is installed at the time. Results that were saved by
  release 0.2.0 open too.
}
\section{Dates}{
  The days in a result are of class \code{Date}. Release 0.2.0 gave them as text. Comparing one with
  a string, \code{paste} and \code{as.Date} work as before. \code{cat} and \code{unlist} turn a
  \code{Date} into a number, so call \code{format} on it first. A moment that can have a time of day,
  such as \code{calendar$start}, is still text.
}
\section{Conditions}{
  Warnings have the class \code{srgm_warning}, and errors \code{srgm_error}. An error may also have
  one of these classes:
  \tabular{ll}{
    \code{srgm_input_error} \tab An argument or the data is wrong. \cr
    \code{srgm_data_error} \tab The data is wrong. This is a \code{srgm_input_error} too. \cr
    \code{srgm_fit_error} \tab A fit failed, so it cannot answer. \cr
    \code{srgm_plugin_error} \tab A model's plugin is faulty. \cr
    \code{srgm_setup_error} \tab The Python package is missing or too old.
  }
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
