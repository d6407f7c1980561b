// @ts-check
// What is chosen and in view, and the horizontal axis that the timeline and the plots share.

const GUTTER = 180;
const MARGIN = 14;

/** `event` is -1 while none is chosen. At the start, the page shows the states from before any round. */
const view = { event: -1, node: 0, time: startTime, isAtStart: true, byRound: false, start: 0, end: 1 };

/** Where an event lies on the axis. @param {number} event */
const placeOf = (event) => data.rounds[events[event].round][view.byRound ? 0 : 1];

/** Where a time lies on the axis: by round, at the last one up to it. @param {number} time */
function placeOfTime(time) {
  if (!view.byRound) return time;
  return data.rounds[Math.max(0, countWhile(data.rounds, (round) => round[1] <= time) - 1)]?.[0] ?? 0;
}

/** The whole axis, with a little room at each end. */
function extent() {
  const places = events.length ? [placeOf(0), placeOf(events.length - 1)] : [];
  for (const { points } of data.series.filter((series) => series.points.length)) {
    places.push(placeOfTime(points[0][0]), placeOfTime(points[points.length - 1][0]));
  }
  for (const { frames } of data.maps) places.push(placeOfTime(frames[0].time[0]), placeOfTime(frames[frames.length - 1].time[0]));
  if (!places.length) return [0, 1];
  const [low, high] = [Math.min(...places), Math.max(...places)];
  const room = (high - low || Math.abs(high) || 1) / 50;
  return [low - room, high + room];
}

/** Shows `span` of the axis from `start`, as far as the run allows. @param {number} start @param {number} span */
function show(start, span) {
  const [low, high] = extent();
  span = Math.min(span, high - low);
  view.start = clamp(start, low, high - span);
  view.end = view.start + span;
  drawTimeline();
  drawPlots();
}

/** @param {number} factor @param {number} [centre] The place that stays still. */
function zoom(factor, centre) {
  const chosen = view.isAtStart ? NaN : chosenPlace();
  centre ??= chosen >= view.start && chosen <= view.end ? chosen : (view.start + view.end) / 2;
  const span = (view.end - view.start) * factor;
  // Any closer, and neighbouring pixels would be the same number.
  if (span > Math.max(Math.abs(centre) * 1e-12, 1e-200)) show(centre - (centre - view.start) * factor, span);
}

const showAll = () => show(-Infinity, Infinity);

/** Where the chosen event or time lies on the axis. */
const chosenPlace = () => (view.byRound && view.event >= 0 ? placeOf(view.event) : placeOfTime(view.time));

/** @param {number} event @param {number} time @param {boolean} isAtStart */
function choose(event, time, isAtStart) {
  Object.assign(view, { event, time, isAtStart });
  if (event >= 0) {
    view.node = events[event].node;
    markNode();
    revealRow(nodes[view.node].row);
  }
  showDetails();
  followTime();
  const [place, span] = [chosenPlace(), view.end - view.start];
  show(place < view.start || place > view.end ? place - span / 2 : view.start, span);
}

const chooseStart = () => choose(-1, startTime, true);

/** @param {number} event */
function chooseEvent(event) {
  if (events[event]) choose(event, data.rounds[events[event].round][1], false);
}

/** Chooses a time, and the last event up to it. @param {number} time */
const chooseTime = (time) => choose(countWhile(events, (event) => data.rounds[event.round][1] <= time) - 1, time, false);

/** Chooses a node, at its latest event if it has any. @param {number} node */
function chooseNode(node) {
  const own = nodes[node].events;
  if (own.length) return chooseEvent(own[Math.max(0, countWhile(own, (id) => id <= view.event) - 1)]);
  view.node = node;
  markNode();
  showStates();
}

function markNode() {
  markTree();
  drawPicture(nodes[view.node].children.length && nodes[view.node].kind !== "collection" ? view.node : Math.max(0, holderOf(view.node)));
}

const pageStyle = getComputedStyle(document.documentElement);
/** @param {string} name */
const colour = (name) => pageStyle.getPropertyValue(`--${name}`);

/** @param {number} place @param {number} width */
const toPixel = (place, width) => GUTTER + ((place - view.start) / (view.end - view.start)) * (width - GUTTER - MARGIN);
/** @param {number} x @param {number} width */
const toPlace = (x, width) => view.start + ((x - GUTTER) / (width - GUTTER - MARGIN)) * (view.end - view.start);

/** Round numbers on the axis, about 100 pixels apart. @param {number} width */
function ticks(width) {
  const rough = ((view.end - view.start) * 80) / Math.max(80, width - GUTTER);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(view.byRound ? 1 : 0, ([1, 2, 5].find((by) => by * power >= rough) ?? 10) * power);
  const first = Math.ceil(view.start / step);
  const length = Math.floor(view.end / step) - first + 1;
  return Array.from({ length }, (_, index) => Number(((first + index) * step).toPrecision(15)));
}

/** Clears a canvas and matches it to the screen's pixels. @param {HTMLCanvasElement} canvas */
function prepare(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = "12px system-ui, sans-serif";
  pen.textBaseline = "middle";
  return { pen, width, height };
}

/**
 * Draws the grid, and a line at the chosen time.
 * @param {CanvasRenderingContext2D} pen @param {number} width @param {number} top @param {number} bottom
 */
function drawGrid(pen, width, top, bottom) {
  pen.fillStyle = colour("rule");
  for (const tick of ticks(width)) pen.fillRect(Math.round(toPixel(tick, width)), top, 1, bottom - top);
  const x = view.isAtStart && view.byRound ? 0 : toPixel(chosenPlace(), width);
  pen.fillStyle = colour("accent");
  if (x >= GUTTER) pen.fillRect(x - 0.5, top, 1, bottom - top);
}

/**
 * Writes a label in the gutter, dropping its start if it is too long.
 * @param {CanvasRenderingContext2D} pen @param {string} text @param {number} y
 */
function drawLabel(pen, text, y) {
  const characters = [...text].slice(-40);
  for (let drop = 1; pen.measureText(text).width > GUTTER - 22; drop++) text = `…${characters.slice(drop).join("").replace(/^\./, "")}`;
  pen.fillText(text, 12, y);
}

/**
 * Lets the mouse pan and zoom on a canvas.
 * @param {HTMLCanvasElement} canvas
 * @param {(place: number, y: number) => void} onClick
 */
function makeMovable(canvas, onClick) {
  /** @param {MouseEvent} mouse */
  const place = (mouse) => toPlace(mouse.clientX - canvas.getBoundingClientRect().left, canvas.clientWidth);
  /** @type {{x: number, place: number, moved: boolean} | undefined} */
  let drag;
  canvas.onpointerdown = (mouse) => {
    if (mouse.button === 0) drag = { x: mouse.clientX, place: place(mouse), moved: false };
  };
  addEventListener("pointermove", (mouse) => {
    if (drag && (drag.moved ||= Math.abs(mouse.clientX - drag.x) > 3)) show(view.start + drag.place - place(mouse), view.end - view.start);
  });
  addEventListener("pointerup", (mouse) => {
    if (drag && !drag.moved) onClick(drag.place, mouse.clientY - canvas.getBoundingClientRect().top);
    drag = undefined;
  });
  addEventListener("pointercancel", () => (drag = undefined));
  canvas.addEventListener("wheel", (wheel) => {
    const span = view.end - view.start;
    if (wheel.ctrlKey || wheel.metaKey) zoom(2 ** clamp(wheel.deltaY / 120, -1, 1), place(wheel));
    else if (Math.abs(wheel.deltaX) > Math.abs(wheel.deltaY)) show(view.start + (span * wheel.deltaX) / canvas.clientWidth, span);
    else return;
    wheel.preventDefault();
  }, { passive: false });
}

/** Chooses the nearest of some events to a place. @param {number[]} among @param {number} place */
function chooseNearest(among, place) {
  const after = countWhile(among, (id) => placeOf(id) <= place);
  const near = among.slice(Math.max(0, after - 1), after + 1);
  const [nearest] = near.map(placeOf).sort((a, b) => Math.abs(a - place) - Math.abs(b - place));
  // Of several at one place, the last has the state that came of them.
  chooseEvent(among[countWhile(among, (id) => placeOf(id) <= nearest) - 1]);
}
