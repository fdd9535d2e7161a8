\name{demonstrate}
\alias{demonstrate}
\title{Accept or Reject a Version}
\description{
  Musa's reliability demonstration chart: a sequential test of whether one unchanged version meets
  a target. Without data, it plans the test.
}
\usage{
demonstrate(data = NULL, ...)
}
\arguments{
  \item{data}{A history, or anything that \code{\link{read_failures}} takes.}
  \item{\dots}{The arguments of \code{\link{read_failures}}, and these:
    \describe{
      \item{\code{mtbf} or \code{rate}}{The target: a mean time between failures, or a failure rate.
        The names \code{target_mtbf} and \code{target_rate} work too.}
      \item{\code{supplier_risk}}{The chance of rejecting a program that just meets the target. The
        default is 0.1.}
      \item{\code{consumer_risk}, \code{ratio}}{The chance of accepting a program that fails
        \code{ratio} times as often as the target allows. The defaults are 0.1 and 2.}
      \item{\code{allowed_failures}}{The result also gives \code{test_length}, the length of a
        fixed test that passes with at most this many failures. The default is 0.}
    }}
}
\value{
  A list of class \code{srgm_demonstration}, with these among its fields:
  \describe{
    \item{\code{passed}}{\code{TRUE} if the chart accepted the version, and the data after that
      point does not overturn it. Use this to decide on a release.}
    \item{\code{decision}}{\code{"accept"} or \code{"reject"}, according to which boundary of the
      chart was crossed first, or \code{"continue"} if neither was.}
    \item{\code{further_time}}{How much more testing without a failure would lead to acceptance.}
  }
  \code{as.data.frame} gives the boundaries, and \code{\link[=plot.srgm_demonstration]{plot}} draws
  the chart. If there is reason to doubt the decision, there is a warning.
}
\examples{
test <- demonstrate(gaps = c(120, 95, 210, 140), quiet = 60, unit = "hours", mtbf = 100)
test
plot(test)

demonstrate(mtbf = 100)$test_length
}
