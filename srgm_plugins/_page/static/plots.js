// Draws the figures that the server puts into a view.
const PLOT_BUTTONS = [["zoomIn2d", "zoomOut2d", "resetScale2d", "toImage"]];

function plotsIn(element) {
  return [...element.querySelectorAll(".plot")];
}

// A plot is redrawn in place, and only if it changed: that is quicker, and keeps its zoom.
function drawPlots(view, earlierPlots) {
  const earlier = new Map(earlierPlots.map((plot) => [plot.id, plot]));
  const changed = [];
  for (const fresh of plotsIn(view)) {
    const plot = earlier.get(fresh.id) ?? fresh;
    if (plot !== fresh) {
      earlier.delete(plot.id);
      plot.ariaLabel = fresh.ariaLabel;
      fresh.replaceWith(plot);
    }
    if (plot.drawn !== fresh.dataset.figure || plot.drawnWidth !== plot.clientWidth) {
      plot.drawn = fresh.dataset.figure;
      changed.push(plot);
    }
  }
  for (const unused of earlier.values()) Plotly.purge(unused);
  changed.forEach(drawPlot);
}

function drawPlot(plot) {
  const { data, layout } = JSON.parse(plot.drawn);
  const small = plot.matches(".small");
  plot.drawnWidth = plot.clientWidth;
  Plotly.react(plot, data, layout, {
    responsive: true,
    displaylogo: false,
    displayModeBar: !small,
    modeBarButtons: PLOT_BUTTONS,
    staticPlot: small,
  });
}
