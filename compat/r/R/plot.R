plot_result <- function(x, ..., legend = "topleft") draw(ask("draw", x), legend, ...)

plot.srgm_analysis <- function(x,
                               which = c("cumulative", "failure_rate", "trend", "mean_gap",
                                         "chance", "backlog"),
                               horizon = NULL, ..., legend = NULL) {
  which <- match.arg(which)
  if (is.null(legend)) {
    rises <- which %in% c("cumulative", "chance", "backlog")
    legend <- if (rises) "topleft" else "topright"
  }
  draw(ask("draw", x, which = which, horizon = horizon), legend, ...)
}

draw <- function(drawing, legend, ...) {
  frame <- utils::modifyList(c(drawing$frame, xaxs = "i", yaxs = "i"), list(...))
  dated <- drawing$dated && is.null(frame$xaxt) && !isFALSE(frame$axes)
  do.call(plot, c(list(NA), frame, if (dated) list(xaxt = "n")), quote = TRUE)
  if (dated) {
    ticks <- pretty(.POSIXct(graphics::par("usr")[1:2] * 86400, "UTC"))
    graphics::axis(1, as.numeric(ticks) / 86400, attr(ticks, "labels"))
  }
  for (one in drawing$areas) graphics::polygon(one$x, one$y, col = one$col, border = NA)
  for (one in drawing$lines) {
    graphics::lines(one$x, one$y, "o", col = one$col, lty = one$lty, lwd = one$lwd, pch = one$pch)
  }
  boxes <- lapply(drawing$areas, c, lty = "blank", lwd = 1, pch = 15)
  keys <- Filter(function(one) nzchar(one$label), c(drawing$lines, boxes))
  if (length(keys) && !isFALSE(legend)) {
    each <- function(name) sapply(keys, `[[`, name)
    graphics::legend(
      legend, legend = each("label"), col = each("col"), lty = each("lty"), lwd = each("lwd"),
      pch = each("pch"), pt.cex = ifelse(each("pch") %in% 15, 2, 1), cex = 0.8,
      bg = "#FFFFFFD9", box.lty = 0, inset = 0.01
    )
  }
  invisible(drawing)
}
