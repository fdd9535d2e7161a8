\name{read_failures}
\alias{read_failures}
\title{Read a Failure History}
\description{
  Make a history from vectors, a data frame or a file. The other functions take these arguments
  too, so call this one to see how the data is read, or to use it more than once.
}
\usage{
read_failures(data = NULL, ..., by = NULL)
}
\arguments{
  \item{data}{A data frame, Rsrat's \code{faultdata}, a vector, a one-way \code{table}, or the
    name of a CSV, Excel, JSON or R file. If the data could be read in two ways, it is refused,
    and the error gives the argument that chooses each way.}
  \item{\dots}{Named vectors in place of \code{data}, or options for reading it.}
  \item{by}{The name of a column of \code{data}. Each value in it gets its own history.}
}
\section{Vectors}{
  \describe{
    \item{\code{gaps}}{Times between failures. \code{quiet} is the failure-free time after the last
      one, or \code{end} the time at which testing stopped.}
    \item{\code{times}}{Times of failure since the start, with an optional \code{end}.}
    \item{\code{counts}}{Failures in each interval. The intervals end at \code{ends} (by default
      1, 2, \dots), or have \code{dates}. \code{effort} is the testing done in each, in
      \code{effort_unit}, and \code{covariates} a data frame of further measures.}
    \item{\code{dates}}{A \code{Date} or \code{POSIXct} for each failure, taken as R prints it, in
      its own time zone. Time is then in days.}
    \item{\code{example}}{The name of a bundled series: \code{"r-example"}, \code{"sys3"},
      \code{"sys40"}, \code{"xie30"} or \code{"poornima38"}. There are also two made-up tables with
      dates, \code{"tracker"} and \code{"weekly"}.}
  }
  \code{unit} names the unit of time, such as \code{"hours"}. If the times are a \code{difftime}, the
  default is its unit. A missing value (\code{NA}) is an error.
}
\section{Options}{
  \describe{
    \item{\code{use}}{The role of each column, as in \code{c(T = "ends", FC = "cumulative")}. Then
      nothing is guessed.}
    \item{\code{kind}, \code{column}, \code{sheet}}{What the data holds (\code{"gaps"},
      \code{"times"}, \code{"counts"} or \code{"dates"}), and where.}
    \item{\code{where}}{The rows to keep, as in \code{c(Type = "Bug")},
      \code{"Resolution!=Duplicate"} or \code{"Priority>=Critical"}. The rows that are left out still
      show when testing began and ended.}
    \item{\code{effort}, \code{covariates}}{With \code{data}, the names of these columns.}
    \item{\code{start}, \code{end}}{When testing began and stopped. For dated data, give each as a
      \code{Date}. Otherwise \code{end} is a number, or a \code{difftime} if the unit is known.}
    \item{\code{bin}}{Count dates per \code{"day"}, \code{"week"} or \code{"month"}.}
    \item{\code{working_days}, \code{holidays}}{With \code{working_days = TRUE}, weekends do not count
      as test time. Nor do the dates in \code{holidays}.}
    \item{\code{date_order}, \code{date_format}, \code{decimal}, \code{encoding}}{How a file is
      written, such as \code{"dmy"}, \code{"\%d|\%m|\%Y"}, \code{","} and \code{"cp1252"}.}
  }
}
\value{
  A list of class \code{srgm_history}, with \code{gaps} and \code{times} or with \code{ends} and
  \code{counts}. \code{print} says how it was read. It also has \code{summary}, \code{plot} and
  \code{as.data.frame}.

  A history that was read from a table holds that whole table, also when it is saved. So it can be
  given as \code{data} again, with \code{where} or \code{by}.

  If the data has dates, \code{dates} holds the day of each failure, or the last day of each
  interval. \code{calendar} has the \code{start_date}, the \code{end_date} and the \code{holidays}.
  All of these are of class \code{Date}.

  With \code{by}, a named list of histories, of class \code{srgm_histories}. Give it to
  \code{\link{analyze}}, or go through it with \code{lapply}. A group that cannot be read gives a
  warning and is left out. Its message is in \code{attr(x, "errors")}.
}
\examples{
read_failures(gaps = c(3, 30, 113, 81, 115), quiet = 40, unit = "hours")
read_failures(data.frame(week = 1:5, failures = c(9, 7, 8, 3, 1)))

found <- as.Date("2024-03-04") + c(0, 0, 1, 3, 4, 8, 9, 15, 24)
weekly <- read_failures(dates = found, bin = "week", end = as.Date("2024-03-31"))
data.frame(week_ending = weekly$dates, failures = weekly$counts)

read_failures(example = "tracker", by = "Component")
}
