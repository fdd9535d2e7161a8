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
  \item{\dots}{The arguments of \code{\link{read_failures}}, and the target: \code{mtbf} or
    \code{rate}, also spelled \code{target_mtbf} and \code{target_rate}.
    \code{supplier_risk} (0.1) is the chance of rejecting a program that just meets
    it, and \code{consumer_risk} (0.1) that of accepting one that fails \code{ratio} (2) times as
    often. \code{allowed_failures} (0) is for a test of fixed length.}
}
\value{
  A list of class \code{srgm_demonstration}. Gate a release on its \code{passed}, which is
  \code{TRUE} if the chart accepted and the later data does not overturn that. Its \code{decision}
  is that of the first boundary crossed: \code{"accept"}, \code{"reject"} or \code{"continue"}.
  \code{further_time} is the failure-free time that would accept.
  \code{as.data.frame} gives the boundaries, and
  \code{\link[=plot.srgm_demonstration]{plot}} the chart. Reasons to doubt the decision are
  warnings.
}
\examples{
test <- demonstrate(gaps = c(120, 95, 210, 140), quiet = 60, unit = "hours", mtbf = 100)
test
plot(test)

demonstrate(mtbf = 100)$test_length
}
