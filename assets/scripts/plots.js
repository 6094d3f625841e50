// Draws the plots of a frame.
"use strict";

const wmmPlots = (() => {
  const plots = new Map();
  const onFigure = [];

  function picture({ values, shape }) {
    return Bokeh.require("core/util/ndarray").ndarray(values, { shape, dtype: "float32" });
  }

  function joined(old, added) {
    return Array.isArray(added[0]) ? old.map((line, i) => line.concat(added[i])) : old.concat(added);
  }

  // At every paint Bokeh rewrites a style sheet for each layer and axis, nearly always to the same text.
  // The browser then recomputes all styles, which nearly doubles the cost of a paint.
  function skipIdleStyleWrites(view) {
    const sheet = Object.getPrototypeOf(view.style);
    if (sheet.skipsIdleWrites || !sheet._update) return;
    const write = sheet._update;
    sheet.skipsIdleWrites = true;
    sheet._update = function (css) {
      if (css !== this.css) write.call(this, css);
    };
  }

  async function drawPlot(name, { figure, replaced, updated, extended, ranges }) {
    if (figure) {
      const place = document.querySelector(`[data-plot="${name}"]`);
      plots.get(name)?.remove();
      place.replaceChildren();
      const [view] = (await Bokeh.embed.embed_item(figure, place)).roots;
      plots.set(name, view);
      skipIdleStyleWrites(view);
      onFigure.forEach((hook) => hook(view));
    }
    const { model } = plots.get(name);
    const source = (layer) => model.renderers.find(({ data_source }) => data_source.name === layer).data_source;
    for (const [layer, columns] of Object.entries(replaced)) {
      source(layer).data = columns.image ? { ...columns, image: columns.image.map(picture) } : columns;
    }
    for (const [layer, columns] of Object.entries(updated)) source(layer).data = { ...source(layer).data, ...columns };
    for (const [layer, columns] of Object.entries(extended)) {
      const data = { ...source(layer).data };
      for (const [column, added] of Object.entries(columns)) data[column] = joined(data[column], added);
      source(layer).data = data;
    }
    for (const [axis, [start, end]] of Object.entries(ranges)) model[axis].setv({ start, end });
  }

  // A plot's canvas, under its title and step.
  function saveImage(name, save) {
    const plot = plots.get(name).export("png").canvas;
    const card = document.querySelector(`[data-plot="${name}"]`).closest(".card");
    const { backgroundColor, color, fontFamily } = getComputedStyle(card);
    const margin = 36 * devicePixelRatio;
    const canvas = Object.assign(document.createElement("canvas"), { width: plot.width, height: plot.height + margin });
    const pen = canvas.getContext("2d");
    pen.fillStyle = backgroundColor;
    pen.fillRect(0, 0, canvas.width, canvas.height);
    pen.drawImage(plot, 0, margin);
    pen.fillStyle = color;
    pen.font = `600 ${0.42 * margin}px ${fontFamily}`;
    const title = `${card.querySelector("h2").textContent}, step ${document.querySelector(".wmm-step").textContent}`;
    pen.fillText(title, 0.3 * margin, 0.7 * margin);
    canvas.toBlob((blob) => save(`${name}.png`, blob));
  }

  return { draw: drawPlot, views: plots, onFigure, saveImage };
})();
