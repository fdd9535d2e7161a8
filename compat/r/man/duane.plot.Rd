\name{duane.plot}
\alias{duane.plot}
\alias{littlewood.verall.plot}
\alias{moranda.geometric.plot}
\alias{musa.okumoto.plot}
\alias{total.plot}
\alias{rel.plot}
\title{The Plots of the Reliability Package}
\description{
  The first four draw the count of failures against time, with one model's
  \link[=mvf.duane]{mean value function}. \code{total.plot} draws all four models. \code{rel.plot}
  draws their relative errors: at failure \eqn{i}, that is \eqn{(m - i) / i}, where \eqn{m} is the
  value of the curve.
  These functions use base graphics, and need no Python.
}
\usage{
duane.plot(rho, theta, t, xlab = "time",
           ylab = "Cumulated failures and estimated mean value function",
           main = NULL)

littlewood.verall.plot(theta0, theta1, rho, t, linear = TRUE, xlab = "time",
           ylab = "Cumulated failures and estimated mean value function",
           main = NULL)

moranda.geometric.plot(D, theta, t, xlab = "time",
           ylab = "Cumulated failures and estimated mean value function",
           main = NULL)

musa.okumoto.plot(theta0, theta1, t, xlab = "time",
           ylab = "Cumulated failures and estimated mean value function",
           main = NULL)

total.plot(duane.par1, duane.par2, lit.par1, lit.par2, lit.par3, mor.par1,
           mor.par2, musa.par1, musa.par2, t, linear = TRUE, xlab = "time",
           ylab = "Cumulated failures and estimated mean value functions",
           main = NULL)

rel.plot(duane.par1, duane.par2, lit.par1, lit.par2, lit.par3, mor.par1,
           mor.par2, musa.par1, musa.par2, t, linear = TRUE, ymin, ymax,
           xlab = "time", ylab = "relative error", main = NULL)
}
\arguments{
  \item{rho, theta, D, theta0, theta1}{Single numbers, as the \link[=duane]{fitters} return them.}
  \item{t}{The times between failures.}
  \item{linear}{\code{TRUE} for the linear Littlewood-Verall curve, and \code{FALSE} for the
    quadratic one. That is usually \code{NaN}, and is then not drawn.}
  \item{xlab, ylab, main}{The labels of the axes, and the title.}
  \item{duane.par1, duane.par2}{\code{rho} and \code{theta} from \code{duane}.}
  \item{lit.par1, lit.par2, lit.par3}{\code{theta0}, \code{theta1} and \code{rho} from
    \code{littlewood.verall}.}
  \item{mor.par1, mor.par2}{\code{D} and \code{theta} from \code{moranda.geometric}.}
  \item{musa.par1, musa.par2}{\code{theta0} and \code{theta1} from \code{musa.okumoto}.}
  \item{ymin, ymax}{The ends of the vertical axis. By default, the extremes of what is drawn.}
}
\value{\code{NULL}, invisibly.}
\examples{
t <- c(3, 30, 113, 81, 115, 9, 2, 91, 112, 15, 138, 50, 77, 240, 108, 880)
d <- duane(t)
duane.plot(d$rho, d$theta, t, xlab = "hours", main = "Duane")

lit <- littlewood.verall(t)
mor <- moranda.geometric(t)
musa <- musa.okumoto(t, init = c(0, 0.01), tol = 1e-10)
total.plot(d$rho, d$theta, lit$theta0, lit$theta1, lit$rho, mor$D, mor$theta,
           musa$theta0, musa$theta1, t)
rel.plot(d$rho, d$theta, lit$theta0, lit$theta1, lit$rho, mor$D, mor$theta,
         musa$theta0, musa$theta1, t, ymin = -1, ymax = 1)
}
