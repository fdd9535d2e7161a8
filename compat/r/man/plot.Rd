\name{plot.srgm_analysis}
\alias{plot.srgm_analysis}
\alias{plot.srgm_comparison}
\alias{plot.srgm_demonstration}
\alias{plot.srgm_fit}
\alias{plot.srgm_history}
\title{Plot a History or a Result}
\description{
  These are base graphics, so \code{lines} and \code{abline} add to them. For dated data the
  horizontal axis takes a \code{Date}.
}
\usage{
\method{plot}{srgm_analysis}(x,
  which = c("cumulative", "failure_rate", "trend", "mean_gap", "chance", "backlog"),
  horizon = NULL, ..., legend = NULL)

\method{plot}{srgm_comparison}(x, ..., legend = "topleft")

\method{plot}{srgm_demonstration}(x, ..., legend = "topleft")

\method{plot}{srgm_fit}(x, ..., legend = "topleft")

\method{plot}{srgm_history}(x, ..., legend = "topleft")
}
\arguments{
  \item{x}{What to plot.}
  \item{which}{The failures so far or their rate, each with its forecast; the running Laplace test;
    the running mean of the gaps; the chance that each criterion is met, against the date; or the
    defects found, closed and open, with the forecast of the open.}
  \item{horizon}{How far to draw the forecast of the failures, their rate or the open defects.}
  \item{\dots}{For \code{\link{plot.default}}, such as \code{main} and \code{xlim}.}
  \item{legend}{Its place, such as \code{"bottomright"}, or \code{FALSE} for none.}
}
\value{Invisibly, the coordinates of the \code{lines} and \code{areas} that were drawn.}
\examples{
a <- analyze(example = "sys40", models = c("musa-okumoto", "weibull"))
plot(a, main = "System 40", legend = "bottomright")
plot(a, "failure_rate")
}
