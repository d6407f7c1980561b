// @ts-check
// The timeline: a row for each model. A drawing costs by the pixels in view, not by the events.

const [AXIS, ROW] = [26, 32];
/** With more events than this in view, the lines of messages would hide the rest. */
const MAX_LINES = 1500;

const timeline = /** @type {HTMLCanvasElement} */ (byId("timeline"));

/** A plus, a minus, a bar or an equals sign. @param {CanvasRenderingContext2D} pen @param {string} kind @param {number} x @param {number} y */
function drawChange(pen, kind, x, y) {
  if (kind === "added" || kind === "edited") pen.rect(x - 1.5, y - 6, 3, 12);
  for (const dy of kind === "rewired" ? [-2.5, 2.5] : kind === "edited" ? [] : [0]) pen.rect(x - 6, y + dy - 1.5, 12, 3);
}

/** @param {CanvasRenderingContext2D} pen @param {string} kind @param {number} x @param {number} y */
function drawMark(pen, kind, x, y) {
  pen.beginPath();
  if (kind === "internal") pen.arc(x, y, 4, 0, 2 * Math.PI);
  else if (kind === "external" || kind === "reaction") pen.roundRect(x - 3.5, y - 3.5, 7, 7, kind === "reaction" ? 2 : 0);
  else if (kind === "confluent") [[0, -5], [5, 0], [0, 5], [-5, 0]].forEach(([dx, dy]) => pen.lineTo(x + dx, y + dy));
  else if (kind in CHANGES) drawChange(pen, kind, x, y);
  else if (kind === "output") [[-3, -2.5], [3, 0], [-3, 2.5]].forEach(([dx, dy]) => pen.lineTo(x + dx, y + dy));
  else [[-3, -2.5], [3, -2.5], [0, 2.5]].forEach(([dx, dy]) => pen.lineTo(x + dx, y + dy));
  pen.fill();
}

/** How far a mark lies below the middle of its row: what arrives is above, and what leaves is below. @param {string} kind */
const markOffset = (kind) => (kind === "output" ? 9 : kind === "input" || kind === "proposal" ? -9 : 0);

/** @type {Map<number, number[][]>} For each row that has been drawn, its events of each kind. */
const eventsByKind = new Map();

/** @param {number} row */
function kindsOf(row) {
  const lists = eventsByKind.get(row) ?? KINDS.map((kind) => rows[row].events.filter((id) => events[id].kind === kind));
  eventsByKind.set(row, lists);
  return lists;
}

/** @param {number} row */
const rowY = (row) => AXIS + (row + 0.5) * ROW - byId("rows").scrollTop;

/** @param {CanvasRenderingContext2D} pen @param {number} width @param {number} row */
function drawMarks(pen, width, row) {
  const middle = rowY(row);
  kindsOf(row).forEach((list, kind) => {
    pen.fillStyle = colour(KINDS[kind]);
    let at = countWhile(list, (id) => placeOf(id) < view.start);
    while (at < list.length && placeOf(list[at]) <= view.end) {
      const x = toPixel(placeOf(list[at]), width);
      drawMark(pen, KINDS[kind], x, middle + markOffset(KINDS[kind]));
      const beyond = toPlace(x + 2, width);
      at = Math.max(at + 1, countWhile(list, (id) => placeOf(id) < beyond));
    }
  });
}

/** Joins a message or a proposal to its source. @param {CanvasRenderingContext2D} pen @param {number} width @param {number} id */
function traceLine(pen, width, id) {
  const { source, node, kind } = events[id];
  if (source < 0 || nodes[source].row === nodes[node].row || nodes[source].row < 0) return;
  const [x, from, to] = [toPixel(placeOf(id), width), rowY(nodes[source].row) + 9, rowY(nodes[node].row) + markOffset(kind)];
  pen.moveTo(x, from);
  pen.quadraticCurveTo(x + clamp((to - from) / 5, -14, 14), (from + to) / 2, x, to);
}

function drawTimeline() {
  const box = byId("rows");
  // The filler gives the box its full height, and the canvas covers what is in view of it.
  const full = AXIS + rows.length * ROW;
  byId("rows-height").style.height = `${full}px`;
  const shown = Math.min(full, box.clientHeight);
  Object.assign(timeline.style, { height: `${shown}px`, marginBottom: `${-shown}px` });
  const { pen, width, height } = prepare(timeline);
  const first = Math.floor(box.scrollTop / ROW);
  const visible = rows.slice(first, first + Math.ceil(height / ROW) + 1).map(({ node }) => nodes[node].row);
  for (const row of visible) {
    pen.fillStyle = colour(row === nodes[events[view.event]?.node]?.row ? "chosen" : row % 2 ? "panel" : "stripe");
    pen.fillRect(0, rowY(row) - ROW / 2, width, ROW);
    pen.fillStyle = colour("ink");
    drawLabel(pen, pathOf(rows[row].node) + (folded.has(rows[row].node) ? "[*]" : ""), rowY(row));
  }
  drawGrid(pen, width, AXIS, height);

  const unit = view.byRound ? 0 : 1;
  const start = countWhile(events, (event) => data.rounds[event.round][unit] < view.start);
  const end = countWhile(events, (event) => data.rounds[event.round][unit] <= view.end);
  pen.beginPath();
  if (end - start <= MAX_LINES) for (let id = start; id < end; id++) traceLine(pen, width, id);
  [pen.strokeStyle, pen.globalAlpha] = [colour("faint"), 0.45];
  pen.stroke();
  pen.globalAlpha = 1;
  for (const row of visible) drawMarks(pen, width, row);
  if (view.event >= start && view.event < end) {
    const { node, kind } = events[view.event];
    pen.beginPath();
    pen.arc(toPixel(placeOf(view.event), width), rowY(nodes[node].row) + markOffset(kind), 8, 0, 2 * Math.PI);
    traceLine(pen, width, view.event);
    [pen.strokeStyle, pen.lineWidth] = [colour("ink"), 1.5];
    pen.stroke();
  }

  pen.fillStyle = colour("panel");
  pen.fillRect(0, 0, width, AXIS);
  pen.fillStyle = colour("faint");
  drawLabel(pen, view.byRound ? "round" : UNIT ? `time in${UNIT}` : "time", AXIS / 2);
  pen.textAlign = "center";
  let free = 0;
  for (const tick of ticks(width)) {
    const label = view.byRound ? String(tick) : rounded(tick * PER_UNIT, 15);
    const [x, half] = [toPixel(tick, width), pen.measureText(label).width / 2];
    if (x - half < free || x + half > width) continue;
    pen.fillText(label, x, AXIS / 2);
    free = x + half + 10;
  }
}

/** @param {number} row */
function revealRow(row) {
  const box = byId("rows");
  box.scrollTop = clamp(box.scrollTop, AXIS + (row + 1) * ROW - box.clientHeight, row * ROW);
}

function setUpTimeline() {
  byId("rows").onscroll = drawTimeline;
  makeMovable(timeline, (place, y) => {
    const row = Math.floor((y - AXIS + byId("rows").scrollTop) / ROW);
    if (y < AXIS || row >= rows.length) return;
    if (place < view.start) return chooseNode(rows[row].node);
    const all = rows[row].events;
    const aimedAt = all.filter((id) => Math.abs(rowY(row) + markOffset(events[id].kind) - y) <= 5);
    chooseNearest(aimedAt.length ? aimedAt : all, place);
  });
  const used = new Set(events.map((event) => event.kind));
  for (const kind of KINDS.filter((kind) => used.has(kind))) {
    byId("legend").append(element("span", "", Object.assign(element("canvas", ""), { title: kind }), kind));
  }
}

function drawLegend() {
  for (const canvas of byId("legend").querySelectorAll("canvas")) {
    const { pen } = prepare(canvas);
    pen.fillStyle = colour(canvas.title);
    drawMark(pen, canvas.title, 6, 7);
  }
}
