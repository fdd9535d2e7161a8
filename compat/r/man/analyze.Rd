\name{analyze}
\alias{analyze}
\alias{predict.srgm_analysis}
\alias{write_report}
\title{Forecast Failures, and Say When to Ship}
\description{
  Test the trend, fit the models, and forecast from them together. \code{write_report} writes it
  all as one HTML page.
}
\usage{
analyze(data = NULL, models = NULL, ...)

\method{predict}{srgm_analysis}(object, horizon = NULL, type = "forecast", ...)

write_report(analysis, path, title = NULL)
}
\arguments{
  \item{data}{A history, or anything that \code{\link{read_failures}} takes.}
  \item{models}{Names from \code{\link{models}}; by default all that apply.}
  \item{\dots}{For \code{analyze}: the arguments of \code{\link{read_failures}}, and the settings
    below. For \code{predict}: \code{level}, and what the \code{type} needs.}
  \item{object, analysis}{A result of \code{analyze}.}
  \item{horizon}{Lengths of further test time; by default that of the analysis.}
  \item{type}{\code{"forecast"} (the failures within \code{horizon}, in which you may give the
    \code{effort}), \code{"failure_rate"},
    \code{"mtbf"}, \code{"time_to_next_failure"}, \code{"remaining_faults"}, \code{"backlog"},
    \code{"reliability"} (give \code{mission}), \code{"time_to_target"} (give \code{rate},
    \code{mtbf}, \code{open}, or \code{reliability} and \code{mission}; and any \code{deadline}s)
    or \code{"release"} (give the costs).}
  \item{path}{The file to write.}
  \item{title}{The title of the report.}
}
\section{Settings}{
  \describe{
    \item{\code{level}}{Of the intervals; 0.9 by default.}
    \item{\code{horizon}}{How far to forecast; by default to the deadline, or about a quarter of the
      time observed.}
    \item{\code{target_open}}{Whether at most this many defects are open. The data must say when
      they were closed.}
    \item{\code{deadline}}{A date or a further time, for which to give the chance of each target.}
    \item{\code{criteria}}{Exit criteria: a list of lists, each with one target, and perhaps a
      \code{name} and a filter \code{where}. A filter needs \code{data} to be a file or a data frame.}
    \item{\code{mission}}{A time for which to give the chance of no failure.}
    \item{\code{target_rate}, \code{target_mtbf}, \code{target_reliability}}{Whether this holds
      now, or how much more testing it takes.}
    \item{\code{cost_test_time}, \code{cost_test_failure}, \code{cost_field_failure},
      \code{lifetime}}{For the release time of least cost.}
    \item{\code{plan}}{For counts with \code{effort}: the effort in each period to come. The last
      amount goes on.}
    \item{\code{until}}{Leave out the data after this time or date.}
    \item{\code{criterion}}{As in \code{\link{compare_models}}.}
  }
  A time is a number in the data's unit. Where that unit is known it may be a \code{difftime} or
  text such as \code{"2w"}, and a rate text such as \code{"1/week"}. For dated data, the horizon
  may be a \code{Date}.
}
\value{
  A list of class \code{srgm_analysis}. Its \code{criteria} are a data frame with a row for each
  target. \code{print} gives the verdict and the answers, and
  \code{summary} adds the data and the models. \code{as.data.frame} and \code{predict} give answers
  as a data frame, with \code{median}, \code{low} and \code{high}. What the data does not bound is
  \code{Inf}. It has a \code{\link[=plot.srgm_analysis]{plot}}.

  It is also a \link[=compare_models]{comparison}, with \code{models} and \code{best}. So
  \code{coef}, \code{logLik} and \code{confint} are those of the best model alone, while the
  answers mix the models. With effort, the models' time is that of \code{best$data}: test time at
  the recent level of effort.
}
\examples{
a <- analyze(example = "r-example", target_mtbf = "1h")
a
a$target_met
predict(a, horizon = c(1000, 10000))
predict(a, type = "reliability", mission = 600)
plot(a)
write_report(a, tempfile(fileext = ".html"))
}
