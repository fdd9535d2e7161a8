\name{duane}
\alias{duane}
\alias{littlewood.verall}
\alias{moranda.geometric}
\alias{musa.okumoto}
\title{The Fitters of the Reliability Package}
\description{
  These give the estimates that version 0.0-2 of the Reliability package gives, so that its scripts
  run unchanged. Those are often not the maximum-likelihood estimates. For new work, use
  \code{\link{fit_model}}.
}
\usage{
duane(t, init = c(1, 1), method = "Nelder-Mead", maxit = 10000, ...)

littlewood.verall(t, linear = TRUE, init = c(1, 1, 1), method = "Nelder-Mead",
                  maxit = 10000, ...)

moranda.geometric(t, init = c(0, 1), tol = .Machine$double.eps^0.25)

musa.okumoto(t, init = c(0, 1), tol = .Machine$double.eps^0.25)
}
\arguments{
  \item{t}{The times between failures. Each must be finite and not negative.}
  \item{init}{For \code{duane} and \code{littlewood.verall}, the parameters to start from, in the
    order of the result. For \code{moranda.geometric}, the interval that is searched for
    \code{exp(-theta)}. For \code{musa.okumoto}, the interval that is searched for \code{theta1}.}
  \item{method}{A method of \code{\link[stats]{optim}}.}
  \item{maxit, \dots}{Entries of the \code{control} list of \code{optim}. If \code{maxit} is below
    1, the result is \code{init}.}
  \item{linear}{\code{TRUE} if the scale of gap \eqn{i} is \code{theta0 + theta1 * i}, and
    \code{FALSE} if it is \code{theta0 + theta1 * i^2}.}
  \item{tol}{The accuracy asked of \code{\link[stats]{optimize}}.}
}
\details{
  Each function minimises the sum of the squared derivatives of the log-likelihood. That sum is zero
  at the maximum, but it is also small wherever the likelihood is flat, and the search often ends
  there. \code{littlewood.verall} searches twice, the second time from its first result.
}
\section{The check against the maximum}{
  These functions need no Python. If they find one that has the package srgm-plugins, they check
  their result. They give a warning of class \code{srgm_warning} if the estimate is outside the
  model's domain, if its log-likelihood is more than 0.1 below the maximum, or if there is no maximum.
  The estimate is returned all
  the same. Without Python there is no check, and no warning.

  They use the Python that \pkg{reticulate} is running, or else the one that the environment
  variable \env{RETICULATE_PYTHON} names, or else \command{python3} on the path. They start it only
  if it has srgm-plugins, and they install nothing. If you choose a Python with
  \code{reticulate::use_virtualenv()} or the like, call \code{\link{models}()} once to start it.
}
\value{
  A list of the parameters. The table gives each function's parameters, and the model of
  \code{\link{fit_model}} in which they have the same meaning.
  \tabular{lll}{
    \code{duane} \tab \code{rho}, \code{theta} \tab \code{"duane"} \cr
    \code{littlewood.verall} \tab \code{theta0}, \code{theta1}, \code{rho} \tab
      \code{"lv-linear"}, \code{"lv-quadratic"} \cr
    \code{moranda.geometric} \tab \code{D}, \code{theta} \tab \code{"moranda-geometric"} \cr
    \code{musa.okumoto} \tab \code{theta0}, \code{theta1} \tab \code{"musa-okumoto"}
  }
}
\seealso{\code{\link{mvf.duane}} for the curves, and \code{\link{duane.plot}} for the plots.}
\examples{
t <- c(3, 30, 113, 81, 115, 9, 2, 91, 112, 15, 138, 50, 77, 240, 108, 880)
duane(t)
littlewood.verall(t, linear = FALSE)
moranda.geometric(t)

# In the default interval, the search runs to the upper end. A narrow one holds the maximum.
musa.okumoto(t)
musa.okumoto(t, init = c(0, 0.01), tol = 1e-10)
}
