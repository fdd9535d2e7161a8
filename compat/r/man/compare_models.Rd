\name{compare_models}
\alias{compare_models}
\title{Rank Growth Models}
\description{Fit many models to one history, and rank them.}
\usage{
compare_models(data = NULL, models = NULL, ...)
}
\arguments{
  \item{data}{A history, or anything that \code{\link{read_failures}} takes.}
  \item{models}{Names from \code{\link{models}}. The default is all that suit the data.}
  \item{\dots}{The arguments of \code{\link{read_failures}}, and the \code{criterion} to rank by.
    That is \code{"aic"} (the default), \code{"bic"}, \code{"sse"} (the sum of squared errors) or
    \code{"psse"} (the same for the last part of the data, predicted from the rest).}
}
\value{
  A list of class \code{srgm_comparison}. \code{models} is the ranking as a data frame, which
  \code{as.data.frame} also gives. \code{best} is the \link[=fit_model]{fit} that ranks first.
  \code{coef}, \code{vcov}, \code{logLik}, \code{AIC}, \code{BIC}, \code{confint} and
  \code{\link[=predict.srgm_fit]{predict}} apply to that fit.
  \code{\link[=plot.srgm_comparison]{plot}} shows the three best curves.
}
\examples{
ranking <- compare_models(counts = c(12, 15, 11, 9, 6, 7, 3, 2, 2, 1))
head(as.data.frame(ranking))
ranking$best
plot(ranking)
}
