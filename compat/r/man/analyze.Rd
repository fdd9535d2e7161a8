\name{analyze}
\alias{analyze}
\alias{write_report}
\alias{srgm_batch}
\title{Forecast Failures, and Say When to Ship}
\description{
  \code{analyze} tests whether reliability is growing, fits the models, and makes one forecast from
  them together. \code{write_report} writes the result as one HTML page.
}
\usage{
analyze(data = NULL, models = NULL, ..., by = NULL)

write_report(analysis, path, title = NULL)
}
\arguments{
  \item{data}{A history, or anything that \code{\link{read_failures}} takes or returns.}
  \item{models}{Names from \code{\link{models}}. The default is all that suit the data. If you name
    the models, the forecast uses only those, and leaves out what was learned from other projects.}
  \item{\dots}{The arguments of \code{\link{read_failures}}, and the settings below.}
  \item{by}{The name of a column of \code{data}. Each value in it gets its own analysis.}
  \item{analysis}{A result of \code{analyze}.}
  \item{path}{The file to write.}
  \item{title}{The title of the report.}
}
\section{Settings}{
  \describe{
    \item{\code{level}}{The level of the intervals, and how sure it must be that a target holds for
      it to count as met. The default is 0.9.}
    \item{\code{horizon}}{How far to forecast. The default is up to the deadline, or without one
      about a quarter of the time observed.}
    \item{\code{target_rate}, \code{target_mtbf}, \code{target_reliability}}{A target for the failure
      rate, the mean time between failures, or the chance of no failure in a \code{mission}. The
      result says whether it is met now, and if not, how much more testing it needs.}
    \item{\code{target_open}}{A target for the number of open defects. The data must say when
      defects were closed.}
    \item{\code{deadline}}{A date, or a length of further time. The result gives the chance that
      each target is met then.}
    \item{\code{criteria}}{Several targets, as a list of lists. Each has one target, and may have a
      \code{name} and a filter \code{where}. With \code{by}, the filter chooses rows within each
      group. A result with criteria holds the whole table, also when it is saved.}
    \item{\code{mission}}{A length of time. The result gives the chance of no failure in it.}
    \item{\code{cost_test_time}, \code{cost_test_failure}, \code{cost_field_failure},
      \code{lifetime}}{The cost of a unit of test time, of a failure in testing and of a failure
      after release, and how long the release will be used. The result gives the time to release
      that costs least.}
    \item{\code{plan}}{For counts with \code{effort}, the effort in each coming period. The last
      amount is used for all later periods.}
    \item{\code{until}}{Leave out the data after this date, or after this time since the start.}
    \item{\code{criterion}}{How to rank the models, as in \code{\link{compare_models}}.}
  }
  A time is a number in the data's unit. If that unit is known, a time may be a \code{difftime} or
  text such as \code{"2w"}, and a rate may be text such as \code{"1/week"}. If the data has dates,
  \code{horizon}, \code{deadline} and \code{until} may each be a \code{Date}, which stands for the
  end of that day. With \code{working_days}, a \code{difftime} in days counts working days.
}
\value{
  Without \code{by}, a list of class \code{srgm_analysis}. \code{target_met} says whether all targets
  are met, and \code{criteria} is a data frame with a row for each target. \code{print} gives the
  verdict and the answers, and \code{summary} adds the data and the models. \code{as.data.frame}
  gives the answers, each with its \code{median} and the ends of its interval, \code{low} and
  \code{high}. If the data sets no limit to a number, it is \code{Inf}. See also the methods
  \code{\link[=predict.srgm_analysis]{predict}} and \code{\link[=plot.srgm_analysis]{plot}}.

  If the data has dates, \code{dates} holds the day on which each answer falls, as a \code{Date}.
  The data frames then have \code{Date} columns too, whose names end in \code{_date}.

  An analysis is also a \link[=compare_models]{comparison}, with \code{models} and \code{best}. So
  \code{coef}, \code{vcov}, \code{logLik} and \code{confint} describe the best model alone, while the
  answers come from all the models. If the data has effort, the models are fitted to
  \code{best$data}, in which each period is stretched or shrunk to the recent level of effort.
}
\section{One analysis for each group}{
  With \code{by}, the result has class \code{srgm_batch}. It is a named list of analyses, so
  \code{x[["Server"]]}, \code{names} and \code{lapply} work. The worst comes first: that is the
  group least likely to meet its targets, or without targets the one with the highest failure rate.
  \code{print} gives a line for each group, and \code{as.data.frame} a row. \code{write_report}
  writes one page for them all, and \code{saveRDS} keeps them.

  A group that cannot be read or analysed gives a warning, and is left out of the list. Its message
  is in \code{attr(x, "errors")}, and in the column \code{error} of the data frame. Check for these
  before you conclude that every group is ready. If all the groups fail, that is an error.
}
\examples{
a <- analyze(example = "r-example", target_mtbf = "1h")
a
a$target_met
plot(a)
write_report(a, tempfile(fileext = ".html"))

parts <- analyze(example = "tracker", by = "Component", models = "goel-okumoto",
                 target_open = 10, deadline = as.Date("2025-09-30"))
parts
parts[["Server"]]$criteria
}
