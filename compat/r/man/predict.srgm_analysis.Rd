\name{predict.srgm_analysis}
\alias{predict.srgm_analysis}
\title{Ask Further Questions of an Analysis}
\description{
  Answer a question from the combined forecast of an analysis. All times count from the end of the
  data.
}
\usage{
\method{predict}{srgm_analysis}(object, horizon = NULL, type = "forecast", ..., newdata = NULL,
  interval = NULL)
}
\arguments{
  \item{object}{A result of \code{\link{analyze}}.}
  \item{horizon}{Lengths of further test time, or dates. The default is that of the analysis.}
  \item{type}{The question: see below.}
  \item{\dots}{\code{level}, whose default is that of the analysis, and what the \code{type} needs.}
  \item{newdata}{Another way to give \code{horizon}: as dates, or as a data frame with a column of
    that name. For \code{"reliability"} the column is \code{mission}, and for
    \code{"time_to_target"} it is \code{deadline}. Plain numbers are refused, because for a
    \link[=predict.srgm_fit]{fit} they would count from the start of testing.}
  \item{interval}{Give this to get the result in the form of \code{\link[stats]{predict.lm}}. It is
    \code{"confidence"} for the failure rate, the MTBF and the reliability, and
    \code{"prediction"} for the other types. \code{"none"} gives the medians alone.}
}
\section{Types}{
  \describe{
    \item{\code{"forecast"}}{The number of failures within \code{horizon}. If the data has effort,
      you may give the \code{effort} to be spent in that time.}
    \item{\code{"failure_rate"}, \code{"mtbf"}}{The failure rate now, and the mean time between
      failures at that rate.}
    \item{\code{"time_to_next_failure"}}{How long it will be until the next failure.}
    \item{\code{"remaining_faults"}}{The failures still to come if testing never stopped.}
    \item{\code{"backlog"}}{The number of defects that will be open after \code{horizon}.}
    \item{\code{"reliability"}}{The chance of no failure in each \code{mission}.}
    \item{\code{"time_to_target"}}{The further testing that a target needs. Give \code{rate},
      \code{mtbf}, \code{open}, or \code{reliability} with \code{mission}. Add one or more dates or
      times as \code{deadline} to get the chance that the target is met at each.}
    \item{\code{"release"}}{The time to release that costs least. Give the costs, as in
      \code{\link{analyze}}.}
  }
}
\value{
  A data frame with the \code{median} and the ends of the interval, \code{low} and \code{high}. If
  the data has dates, each further time also has a \code{Date} column, such as \code{horizon_date}.

  With \code{interval}, a matrix with the columns \code{fit} (the median), \code{lwr} and \code{upr}.
}
\examples{
a <- analyze(example = "weekly", models = c("goel-okumoto", "weibull"))
predict(a, horizon = c(7, 28))
predict(a, newdata = as.Date("2025-07-31"), interval = "prediction")
predict(a, type = "time_to_target", rate = "2/week", deadline = as.Date("2025-09-30"))
}
