\name{fit_model}
\alias{fit_model}
\alias{models}
\alias{summary.srgm_fit}
\alias{confint.srgm_fit}
\alias{vcov.srgm_fit}
\title{Fit One Growth Model}
\description{
  \code{fit_model} fits a model by maximum likelihood, and says whether it reached the maximum.
  \code{models} lists the models, with their formulas and options.
}
\usage{
fit_model(model, data = NULL, ...)

models()

\method{summary}{srgm_fit}(object, level = 0.95, ...)

\method{confint}{srgm_fit}(object, parm, level = 0.95, ...)

\method{vcov}{srgm_fit}(object, ...)
}
\arguments{
  \item{model}{A name or an alias from \code{models()}.}
  \item{data}{A history, or anything that \code{\link{read_failures}} takes.}
  \item{\dots}{For \code{fit_model}, any of these:
    \itemize{
      \item the arguments of \code{\link{read_failures}}, such as \code{gaps};
      \item \code{method = "least-squares"};
      \item \code{at}, a named vector of parameters to use as they are, without fitting;
      \item the model's own options, such as \code{phases = 3} or
        \code{phi_prior = c(shape = 2, rate = 500)};
      \item \code{covariates}, the names of the covariates to fit, if \code{data} is a result of
        \code{read_failures}.
    }}
  \item{object}{A fit.}
  \item{parm}{The names or positions of parameters. It may also name \code{"total_faults"},
    \code{"remaining_faults"}, \code{"failure_rate"} or \code{"mtbf"}.}
  \item{level}{The level of the intervals.}
}
\section{Intervals and standard errors}{
  \code{confint} and \code{summary} give profile-likelihood intervals, unless the model has exact
  intervals or is Bayesian. If the data sets no limit on one side, that end may be \code{Inf}.

  \code{vcov} gives the covariance matrix of the estimates, which is the inverse of the observed
  information. The square roots of its diagonal are the standard errors in \code{summary}. For a
  hazard model, both are enlarged if the counts vary more than those of a Poisson process would.

  Some fits have no standard errors: a fit at a boundary, a fit of a model with a change point or a
  whole-number parameter, and any fit that is not by maximum likelihood. \code{vcov} then gives a
  matrix of \code{NA}, and a warning that says why. For a failed fit it is an error.
}
\value{
  A list of class \code{srgm_fit}, with \code{params}, \code{loglik}, \code{failure_rate},
  \code{mtbf}, \code{remaining_faults}, \code{data} and \code{status}. The status is one of:
  \describe{
    \item{\code{"converged"}}{The estimate was checked to be a maximum.}
    \item{\code{"boundary"}}{The likelihood is highest at an edge of the model, as when a parameter
      grows without end. Predictions come from the curve that the model tends to there. There is a
      warning.}
    \item{\code{"failed"}}{There is no estimate. A warning says why.}
    \item{\code{"given"}}{The parameters came from \code{at}.}
  }

  A fit also has the methods \code{\link[=predict.srgm_fit]{predict}}, \code{print},
  \code{\link[=plot.srgm_fit]{plot}}, \code{coef}, \code{logLik}, \code{nobs} (the number of
  failures), \code{AIC}, \code{BIC} and \code{as.data.frame}. \code{AIC} and \code{BIC} are
  \code{NA} where they do not apply, as for a Bayesian fit. \code{fitted} gives the cumulative
  failures expected at the data's times, and \code{residuals} the observed ones minus those.
}
\seealso{
  \code{\link{analyze}} forecasts from many models together. The example in
  \code{\link{srgm-package}} compares an estimate of the Reliability package with the maximum.
}
\examples{
t <- read_failures(example = "r-example")$gaps
fit <- fit_model("weibull", gaps = t)
summary(fit)
AIC(fit, fit_model("goel-okumoto", gaps = t))
confint(fit, "mtbf", level = 0.9)
vcov(fit)

head(models()[c("name", "parameters", "shape")])
}
