// @ts-check
// Fills the page, and connects its controls.

/** Steps through all events, or through those of the chosen model. @param {number} by @param {boolean} isWithinModel */
function stepEvent(by, isWithinModel) {
  const own = nodes[events[view.event]?.node]?.events ?? [];
  chooseEvent(isWithinModel ? own[countWhile(own, (id) => id < view.event) + by] : view.event + by);
}

/** @param {number} by */
function stepRow(by) {
  const node = nodes[rows[nodes[events[view.event]?.node]?.row + by]];
  if (node) chooseNearest(node.events, placeOf(view.event));
}

/** @type {Record<string, (shift: boolean) => void>} */
const KEYS = {
  ArrowLeft: (shift) => stepEvent(-1, shift),
  ArrowRight: (shift) => stepEvent(1, shift),
  ArrowUp: () => stepRow(-1),
  ArrowDown: () => stepRow(1),
  Home: () => chooseEvent(0),
  End: () => chooseEvent(events.length - 1),
  "+": () => zoom(0.5),
  "=": () => zoom(0.5),
  "-": () => zoom(2),
  0: showAll,
};

function fillHeader() {
  document.title = byId("title").textContent = data.title || (nodes.length ? typeOf(0) : document.title);
  const models = nodes.filter((node) => node.kind !== "collection").length;
  const facts = [counted(models, "model"), counted(data.rounds.length, "round"), counted(events.length, "event")];
  if (events.length) facts.push(`time ${timeOf(0)} to ${timeOf(events.length - 1)}`);
  byId("summary").textContent = facts.join(" · ");
  if (data.error) byId("notices").append(element("p", "notice error", `The run failed: ${data.error}`));
  byId("notices").append(...data.omissions.map((text) => element("p", "notice", text)));
  if (!events.length) byId("details").append(element("dd", "faint", "No event was recorded."));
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

fillHeader();
setUpTimeline();
setUpPlots();
connectControls();
if (nodes.length) {
  addBatch(byId("tree").appendChild(element("ul", "")), [0], 0);
  markNode();
}
drawLegend();
showAll();
chooseEvent(data.error ? events.length - 1 : 0);
followAddress();
