\name{plot.srgm_analysis}
\alias{plot.srgm_analysis}
\alias{plot.srgm_comparison}
\alias{plot.srgm_demonstration}
\alias{plot.srgm_fit}
\alias{plot.srgm_history}
\title{Plot a History or a Result}
\description{
  These are base graphics, so \code{lines} and \code{abline} add to them. For dated data, give
  them each horizontal position as a \code{Date}.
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
  \item{which}{One of these:
    \describe{
      \item{\code{"cumulative"}}{The failures so far, and their forecast.}
      \item{\code{"failure_rate"}}{The failure rate, and its forecast.}
      \item{\code{"trend"}}{The Laplace test for a trend, as it stood at each point in the data.}
      \item{\code{"mean_gap"}}{The running mean of the times between failures.}
      \item{\code{"chance"}}{The chance that each target is met, against time.}
      \item{\code{"backlog"}}{The defects found, closed and open, with a forecast of those open.}
    }}
  \item{horizon}{How far ahead to draw the forecast.}
  \item{\dots}{Arguments for \code{\link{plot.default}}, such as \code{main} and \code{xlim}.}
  \item{legend}{Where to put the legend, such as \code{"bottomright"}, or \code{FALSE} for none.}
}
\value{Invisibly, the coordinates of the \code{lines} and \code{areas} that were drawn.}
\examples{
a <- analyze(example = "sys40", models = c("musa-okumoto", "weibull"))
plot(a, main = "System 40", legend = "bottomright")
plot(a, "failure_rate")
}
