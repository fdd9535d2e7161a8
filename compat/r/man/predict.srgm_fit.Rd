\name{predict.srgm_fit}
\alias{predict.srgm_fit}
\alias{predict.srgm_comparison}
\title{Predict from One Fitted Model}
\description{
  Give the expected number of failures, their rate or the reliability, according to one model. For a
  comparison, that is the best model. For a forecast that does not rest on one model, use
  \code{\link{analyze}}.
}
\usage{
\method{predict}{srgm_fit}(object, times = NULL, type = c("mvf", "intensity", "reliability"),
  newdata = NULL, horizon = NULL, covariates = NULL,
  interval = c("none", "confidence", "prediction"), level = 0.95, ...)
}
\arguments{
  \item{object}{A result of \code{\link{fit_model}} or \code{\link{compare_models}}.}
  \item{times}{Times since the start of testing. The default is the times in the data. With
    \code{type = "reliability"}, they count from the end of the data, as \code{horizon} does.}
  \item{type}{\code{"mvf"} (mean value function) for the expected number of failures,
    \code{"intensity"} for their rate, or \code{"reliability"} for the chance of no failure.}
  \item{newdata}{A vector, which is the same as \code{times}, or a data frame. The data frame needs
    one of these, and its other columns are ignored:
    \itemize{
      \item a column of times, named \code{times}, \code{time}, \code{t}, \code{ends},
        \code{dates} or \code{date} (a lone column of dates may have any name). With
        \code{type = "reliability"}, this column must hold dates;
      \item a column named \code{horizon};
      \item for a hazard model, a column for each covariate, as in \code{covariates}.
    }}
  \item{horizon}{Lengths of further test time, after the end of the data. The result is the number
    of failures expected within each, the rate at its end, or the chance of no failure within it.}
  \item{covariates}{For a hazard model, a data frame with a row for each coming period. The result
    is the number of failures expected in each period.}
  \item{interval}{The kind of interval: see below.}
  \item{level}{The probability that the interval should hold.}
  \item{\dots}{Not used. A further argument is an error.}
}
\details{
  Give at most one of \code{times}, \code{newdata}, \code{horizon} and \code{covariates}.

  A time is a number in the data's unit. If that unit is known, it may be a \code{difftime}. If the
  data has dates, it may be a \code{Date}, which stands for the end of that day.
}
\section{Intervals}{
  A \strong{confidence} interval is for the model's own value, such as the expected number of
  failures. It comes from \code{\link[=vcov.srgm_fit]{vcov}} by the delta method, on a logarithmic
  scale. If the fit has no standard errors, its ends are \code{NA}, with a warning.

  A \strong{prediction} interval is for the number of failures that will happen, so it needs a
  \code{horizon}, or times after the end of the data. It is the interval that \code{\link{analyze}}
  gives when only this model is named, with no allowance for test effort. It allows for doubt about
  the parameters, for chance, and for failures that come in bursts. It also shifts if the latest
  failures depart from the curve. So if the model suits the data badly, the fitted value can lie
  outside the interval, and there is then a warning. There is no prediction interval for planned
  \code{covariates}, for a least-squares fit, or for parameters given with \code{at}.

  With a prediction interval at \code{times}, the column \code{fit} is the failures seen plus those
  expected to come. For some models that differs a little from the curve's own value.
}
\value{
  A numeric vector. With an \code{interval}, a matrix with the columns \code{fit}, \code{lwr} and
  \code{upr}, as from \code{\link[stats]{predict.lm}}.
}
\examples{
fit <- fit_model("musa-okumoto", example = "r-example")
predict(fit, newdata = data.frame(time = c(5e4, 1e5)), interval = "confidence")
predict(fit, horizon = as.difftime(c(1, 8), units = "hours"), interval = "prediction")
predict(fit, horizon = 600, type = "reliability")
}
