# The six plots of the Reliability package, 0.0-2.

duane.plot <- function(rho, theta, t, xlab = "time",
                       ylab = "Cumulated failures and estimated mean value function",
                       main = NULL) {
  s <- cumsum(checked_gaps(t))
  curves <- list(Duane = mvf.duane(rho, theta, s))
  plot_cumulative(s, curves, xlab, ylab, main)
}

littlewood.verall.plot <- function(theta0, theta1, rho, t, linear = TRUE, xlab = "time",
                                   ylab = "Cumulated failures and estimated mean value function",
                                   main = NULL) {
  s <- cumsum(checked_gaps(t))
  curves <- list(`Littlewood-Verall` = verall_curve(theta0, theta1, rho, s, linear))
  plot_cumulative(s, curves, xlab, ylab, main)
}

moranda.geometric.plot <- function(D, theta, t, xlab = "time",
                                   ylab = "Cumulated failures and estimated mean value function",
                                   main = NULL) {
  s <- cumsum(checked_gaps(t))
  curves <- list(`Moranda-Geometric` = mvf.mor(D, theta, s))
  plot_cumulative(s, curves, xlab, ylab, main)
}

musa.okumoto.plot <- function(theta0, theta1, t, xlab = "time",
                              ylab = "Cumulated failures and estimated mean value function",
                              main = NULL) {
  s <- cumsum(checked_gaps(t))
  curves <- list(`Musa-Okumoto` = mvf.musa(theta0, theta1, s))
  plot_cumulative(s, curves, xlab, ylab, main)
}

total.plot <- function(duane.par1, duane.par2, lit.par1, lit.par2, lit.par3, mor.par1, mor.par2,
                       musa.par1, musa.par2, t, linear = TRUE, xlab = "time",
                       ylab = "Cumulated failures and estimated mean value functions",
                       main = NULL) {
  s <- cumsum(checked_gaps(t))
  curves <- four_curves(
    duane.par1, duane.par2, lit.par1, lit.par2, lit.par3, mor.par1, mor.par2, musa.par1, musa.par2,
    s, linear
  )
  plot_cumulative(s, curves, xlab, ylab, main)
}

rel.plot <- function(duane.par1, duane.par2, lit.par1, lit.par2, lit.par3, mor.par1, mor.par2,
                     musa.par1, musa.par2, t, linear = TRUE, ymin, ymax, xlab = "time",
                     ylab = "relative error", main = NULL) {
  s <- cumsum(checked_gaps(t))
  curves <- four_curves(
    duane.par1, duane.par2, lit.par1, lit.par2, lit.par3, mor.par1, mor.par2, musa.par1, musa.par2,
    s, linear
  )
  seen <- seq_along(s)
  errors <- lapply(curves, function(curve) (curve - seen) / seen)
  extremes <- range(unlist(errors), finite = TRUE)
  if (missing(ymin)) {
    ymin <- extremes[1]
  }
  if (missing(ymax)) {
    ymax <- extremes[2]
  }
  styles <- model_styles[seq_along(errors), ]
  plot_series(s, errors, styles, ylim = c(ymin, ymax), xlab = xlab, ylab = ylab, main = main)
  graphics::abline(h = 0, lty = "dotted")
  add_legend("topright", names(errors), styles)
}

# The look of the failures, and of each curve in turn.
data_style <- data.frame(col = "black", lty = 1, pch = 3)
model_styles <- data.frame(
  col = c("mediumblue", "steelblue", "skyblue", "royalblue"),
  lty = c(2, 3, 4, 5),
  pch = c(4, 8, 0, 15)
)
marker_size <- 0.8

verall_curve <- function(theta0, theta1, rho, s, linear) {
  if (is_linear(linear)) {
    return(mvf.ver.lin(theta0, theta1, rho, s))
  }
  # The quadratic form accumulates these times a second time, in the Reliability package too.
  mvf.ver.quad(theta0, theta1, rho, s)
}

four_curves <- function(duane.par1, duane.par2, lit.par1, lit.par2, lit.par3, mor.par1, mor.par2,
                        musa.par1, musa.par2, s, linear) {
  list(
    Duane = mvf.duane(duane.par1, duane.par2, s),
    `Littlewood-Verall` = verall_curve(lit.par1, lit.par2, lit.par3, s, linear),
    `Moranda-Geometric` = mvf.mor(mor.par1, mor.par2, s),
    `Musa-Okumoto` = mvf.musa(musa.par1, musa.par2, s)
  )
}

# The failures come first and so set the frame: a wild curve cannot flatten them.
plot_cumulative <- function(s, curves, xlab, ylab, main) {
  series <- c(list(Data = seq_along(s)), curves)
  styles <- rbind(data_style, model_styles[seq_along(curves), ])
  plot_series(s, series, styles, xlab = xlab, ylab = ylab, main = main)
  add_legend("bottomright", names(series), styles)
}

# The first series opens the plot, with the arguments in `...`.
plot_series <- function(s, series, styles, ...) {
  draw_one <- function(how, k, ...) {
    how(
      s, series[[k]],
      type = "o", col = styles$col[k], lty = styles$lty[k], pch = styles$pch[k], cex = marker_size,
      ...
    )
  }
  draw_one(plot, 1, ...)
  for (k in seq_along(series)[-1]) {
    draw_one(graphics::lines, k)
  }
}

add_legend <- function(corner, labels, styles) {
  graphics::legend(corner, legend = labels, col = styles$col, lty = styles$lty, pch = styles$pch)
  invisible(NULL)
}
