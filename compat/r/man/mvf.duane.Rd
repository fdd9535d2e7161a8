\name{mvf.duane}
\alias{mvf.duane}
\alias{mvf.mor}
\alias{mvf.musa}
\alias{mvf.ver.lin}
\alias{mvf.ver.quad}
\title{The Mean Value Functions of the Reliability Package}
\description{
  The expected number of failures by each time, as version 0.0-2 of the Reliability package
  computes it. These functions need no Python.
}
\usage{
mvf.duane(rho, theta, t)

mvf.mor(D, theta, t)

mvf.musa(theta0, theta1, t)

mvf.ver.lin(theta0, theta1, rho, t)

mvf.ver.quad(theta0, theta1, rho, t)
}
\arguments{
  \item{rho, theta, D, theta0, theta1}{Single numbers, as the \link[=duane]{fitters} return them.}
  \item{t}{Times since the start of testing. Only \code{mvf.ver.quad} takes the times between
    failures, and adds them up itself.}
}
\details{
  \tabular{lll}{
    \strong{Function} \tab \strong{Value} \tab \strong{Needs} \cr
    \code{mvf.duane} \tab \code{rho * t^theta} \tab \code{rho > 0}, \code{theta > 0} \cr
    \code{mvf.mor} \tab \code{log(D * theta * exp(theta) * t + 1) / theta} \tab \code{theta > 0} \cr
    \code{mvf.musa} \tab \code{theta0 * log(theta1 * t + 1)} \tab \cr
    \code{mvf.ver.lin} \tab \code{sqrt(theta0^2 + 2 * theta1 * t * rho) / theta1} \tab
      \code{theta1 != 0} \cr
    \code{mvf.ver.quad} \tab The root of a cubic, by Cardano's formula \tab \code{theta1 != 0}
  }
  Two faults of the Reliability package are kept. \code{mvf.ver.lin} is not 0 at time 0.
  \code{mvf.ver.quad} is \code{NaN} for ordinary positive parameters, and warns when it is. For a
  sound curve, call \code{predict} on the result of \code{\link{fit_model}}.
}
\value{A number for each element of \code{t}.}
\examples{
t <- c(3, 30, 113, 81, 115, 9, 2, 91, 112, 15, 138, 50, 77, 240, 108, 880)
mvf.duane(rho = 0.3, theta = 0.5, cumsum(t))
curve(mvf.musa(theta0 = 6, theta1 = 0.007, x), 0, 3000, ylab = "expected failures")
}
