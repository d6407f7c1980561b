// @ts-check
// A step plot of each series, on the axis of the timeline.

const plots = data.series.map((series) => ({
  ...series,
  canvas: /** @type {HTMLCanvasElement} */ (element("canvas", "")),
  /** @type {Map<boolean, number[]>} The places of its points, by round and by time. */
  places: new Map(),
}));

/** @param {(typeof plots)[number]} plot */
function drawPlot({ name, points, canvas, places: known }) {
  const { pen, width, height } = prepare(canvas);
  const places = known.get(view.byRound) ?? points.map(([time]) => placeOfTime(time));
  known.set(view.byRound, places);
  drawGrid(pen, width, 0, height);

  const latest = points[countWhile(points, ([time]) => time <= view.time) - 1];
  const reading = latest ? rounded(latest[1]) : points.length ? "no value yet" : "no values";
  canvas.setAttribute("aria-label", `${name}: ${reading}`);
  pen.fillStyle = colour("ink");
  drawLabel(pen, name, height / 2 - 9);
  pen.fillStyle = colour("accent");
  drawLabel(pen, reading, height / 2 + 9);

  // The point before the view gives the line its height as it comes in.
  const start = Math.max(0, countWhile(places, (place) => place < view.start) - 1);
  const end = countWhile(places, (place) => place <= view.end);
  if (start >= end) return;
  let [low, high] = [Infinity, -Infinity];
  for (let at = start; at < end; at++) {
    low = Math.min(low, points[at][1]);
    high = Math.max(high, points[at][1]);
  }
  /** Halving keeps the widest range finite. @param {number} value */
  const toY = (value) => (low === high ? height / 2 : height - 12 - ((value / 2 - low / 2) / (high / 2 - low / 2)) * (height - 24));
  /** @param {number} at */
  const toX = (at) => Math.max(GUTTER, toPixel(places[at], width));

  // The points in one column of pixels make one stroke, from the least to the greatest.
  pen.beginPath();
  let y = toY(points[start][1]);
  for (let at = start; at < end; ) {
    const x = Math.round(toX(at));
    let [top, bottom] = [y, y];
    pen.lineTo(x, y);
    do {
      y = toY(points[at][1]);
      top = Math.min(top, y);
      bottom = Math.max(bottom, y);
    } while (++at < end && toX(at) < x + 0.5);
    for (const stop of [top, bottom, y]) pen.lineTo(x, stop);
  }
  if (end < points.length) pen.lineTo(width - MARGIN, y);
  [pen.strokeStyle, pen.lineWidth, pen.lineJoin] = [colour("accent"), 1.5, "round"];
  pen.stroke();
  for (let at = start; at < end && end - start < width / 8; at++) {
    pen.beginPath();
    if (places[at] >= view.start) pen.arc(toX(at), toY(points[at][1]), 2.5, 0, 2 * Math.PI);
    pen.fill();
  }
  [pen.fillStyle, pen.textAlign, pen.font] = [colour("faint"), "right", "11px system-ui, sans-serif"];
  pen.fillText(rounded(high), GUTTER - 6, low < high ? 12 : height / 2 + 9);
  if (low < high) pen.fillText(rounded(low), GUTTER - 6, height - 12);
}

const drawPlots = () => plots.forEach(drawPlot);

function setUpPlots() {
  for (const { canvas } of plots) {
    canvas.setAttribute("role", "img");
    byId("plots").append(canvas);
    makeMovable(canvas, (place) => (events.length ? chooseNearest([...events.keys()], place) : chooseTime(place)));
  }
}
