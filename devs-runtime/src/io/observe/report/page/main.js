// @ts-check
// Fills the page, and connects its controls.

/** Steps through all events or those of the chosen model, or without events through the frames. @param {number} by @param {boolean} isWithinModel */
function stepEvent(by, isWithinModel) {
  const own = nodes[events[view.event]?.node]?.events ?? [];
  if (onMap.map && !events.length) chooseFrame(onMap.frame + by);
  else if (isWithinModel) chooseEvent(own[countWhile(own, (id) => id < view.event) + by]);
  else if (view.event + by < 0) chooseStart();
  else chooseEvent(view.event + by);
}

/** @param {number} by */
function stepRow(by) {
  const row = rows[view.event < 0 ? 0 : nodes[events[view.event].node].row + by];
  if (row) chooseNearest(row.events, chosenPlace());
}

const chooseEnd = () => (events.length ? chooseEvent(events.length - 1) : chooseTime(data.span[1]?.[0] ?? 0));

/** @type {Record<string, (shift: boolean) => void>} */
const KEYS = {
  ArrowLeft: (shift) => stepEvent(-1, shift),
  ArrowRight: (shift) => stepEvent(1, shift),
  ArrowUp: () => stepRow(-1),
  ArrowDown: () => stepRow(1),
  Home: chooseStart,
  End: chooseEnd,
  "+": () => zoom(0.5),
  "=": () => zoom(0.5),
  "-": () => zoom(2),
  0: showAll,
};

function fillHeader() {
  document.title = byId("title").textContent = data.title || (nodes.length ? typeOf(0) : document.title);
  const models = nodes.filter((node) => node.kind !== "collection").length;
  const facts = [counted(models, "model")];
  const grids = new Map(data.maps.map(({ path, sides }) => [path, sides.reduce((a, b) => a * b)]));
  if (grids.size) facts.push(counted([...grids.values()].reduce((a, b) => a + b), "cell"));
  if (events.length || !onMap.map) facts.push(counted(data.rounds.length, "round"), counted(events.length, "event"));
  else facts.push(counted(onMap.map.frames.length, "frame"));
  const changes = events.filter((event) => event.kind in CHANGES).length;
  if (changes) facts.push(`${counted(changes, "change")} of structure`);
  if (data.span.length) facts.push(`time ${readable(startTime, data.span[1][0])} to ${readable(data.span[1][0], startTime)}`);
  byId("summary").textContent = facts.join(" · ");
}

function fillNotices() {
  const { error, warnings, omissions, leftOut } = data;
  /** @param {string} className @param {string} text */
  const say = (className, text) => byId("notices").append(element("p", `notice ${className}`, text));
  if (error) say("error", `The run failed: ${error}`);
  for (const text of warnings) say("warning", `Warning: ${text}.`);
  if (leftOut) say("", `The timeline lacks ${counted(leftOut.count, "event")} from time ${readableInRun(leftOut.from[0])} on, because the report holds at most ${leftOut.limit}.`);
  for (const text of omissions) say("", text);
  const shared = rows.filter(({ node }) => folded.has(node));
  if (shared.length) say("", `The elements of “${pathOf(shared[0].node)}” share one row of the timeline${shared.length > 1 ? `, as do those of ${counted(shared.length - 1, "other collection")}` : ""}.`);
}

function redraw() {
  drawLegend();
  show(view.start, view.end - view.start);
}

/** Chooses the event that the address names, as in `report.html#event=12`. */
const followAddress = () => chooseEvent(Number(/^#event=(\d+)$/.exec(location.hash)?.[1]) - 1);

function connectControls() {
  addEventListener("keydown", (key) => {
    const isTyping = key.target instanceof HTMLInputElement || key.target instanceof HTMLSelectElement;
    if (isTyping || key.ctrlKey || key.metaKey || key.altKey || !Object.hasOwn(KEYS, key.key)) return;
    key.preventDefault();
    KEYS[key.key](key.shiftKey);
  });
  const buttons = { previous: "ArrowLeft", next: "ArrowRight", "zoom-in": "+", "zoom-out": "-", "zoom-all": "0" };
  for (const [id, key] of Object.entries(buttons)) byId(id).onclick = () => KEYS[key](false);
  const axis = /** @type {HTMLSelectElement} */ (byId("axis"));
  axis.value = "time";
  axis.onchange = () => {
    view.byRound = axis.value === "round";
    showAll();
  };
  filter.oninput = showStates;
  addEventListener("hashchange", followAddress);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw);
  const sizes = new ResizeObserver(redraw);
  for (const id of ["time", "rows", "plots"]) sizes.observe(byId(id));
}

document.body.classList.toggle("no-events", !events.length);
document.body.classList.toggle("no-plots", !plots.length);
fillHeader();
fillNotices();
setUpMaps();
setUpTimeline();
setUpPlots();
connectControls();
if (nodes.length) {
  addBatch(byId("tree").appendChild(element("ul", "")), [0], 0);
  markNode();
}
drawLegend();
showAll();
(data.error ? chooseEnd : chooseStart)();
followAddress();
