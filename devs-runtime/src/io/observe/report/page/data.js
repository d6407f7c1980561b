// @ts-check
// The recorded run, and its indices. The scripts share one scope. A position of -1 means none.

/**
 * @typedef {object} Model A model or a collection.
 * @property {string} path
 * @property {number} parent
 * @property {string} kind
 * @property {string} type
 * @property {boolean} shared
 * @property {number} length Of a collection.
 * @property {string[]} inputs
 * @property {string[]} outputs
 *
 * @typedef {[scope: number, from: number, to: number, fromPort: string, toPort: string]} Link
 *   An influence has its role as `fromPort`, and no `toPort`.
 * @typedef {[time: number, value: number]} Point
 * @typedef {[time: number, exact: string]} Instant
 * @typedef {{time: Instant, colours: string, range?: number[], patterns?: string[], states?: string}} Frame
 *
 * @typedef {object} GridMap
 * @property {string} path
 * @property {number[]} sides
 * @property {boolean} isList
 * @property {string} quantity
 * @property {[name: string, colour: string][]} categories None, on a scale.
 * @property {number} bits
 * @property {Frame[]} frames
 *
 * @typedef {object} Data
 * @property {string} title
 * @property {string} error
 * @property {string[]} warnings
 * @property {string[]} omissions
 * @property {{count: number, from: Instant, limit: string}} [leftOut] The events past the limit.
 * @property {Instant[]} span The start and the end, if there was a run.
 * @property {boolean} hasTicks
 * @property {GridMap[]} maps
 * @property {[node: number, value: number][]} initial
 * @property {{name: string, points: Point[]}[]} series
 * @property {number} unfolded The longest collection that is drawn in full.
 * @property {Model[]} nodes
 * @property {Link[]} links
 * @property {string[]} texts
 * @property {[number: number, time: number, exactTime: string][]} rounds
 * @property {[round: number, node: number, kind: number, value: number, detail: number, next: number, source: number][]} events
 */

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Data} */
const data = JSON.parse(byId("data").textContent ?? "");
const KINDS = ["internal", "external", "confluent", "reaction", "added", "edited", "removed", "rewired", "output", "input", "proposal"];
/** What the kinds that are changes of structure say. @type {Record<string, string>} */
const CHANGES = { added: "added to its network", edited: "edited by a change", removed: "removed from its network", rewired: "couplings changed" };
/** A collection that would have more rows than this has one. */
const MAX_ROWS = 100;

const startTime = data.span[0]?.[0] ?? 0;

/** @param {number} value @param {number} low @param {number} high */
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

const events = data.events.map(([round, node, kind, value, detail, next, source]) => ({
  round, node, source,
  kind: KINDS[kind],
  isState: kind < KINDS.indexOf("rewired"),
  /** @type {string | undefined} */ value: data.texts[value],
  /** @type {string | undefined} */ detail: data.texts[detail],
  /** @type {string | undefined} */ next: data.texts[next],
}));

const nodes = data.nodes.map((model) => ({
  ...model,
  /** @type {number[]} */ children: [],
  /** @type {number[]} */ events: [],
  /** @type {number[]} Those of its events that have a state. */ states: [],
  /** @type {{value?: string} | undefined} */ initial: undefined,
  row: -1,
}));
for (const [node, value] of data.initial) nodes[node].initial = { value: data.texts[value] };
nodes.forEach((node, id) => nodes[node.parent]?.children.push(id));
events.forEach((event, id) => {
  nodes[event.node].events.push(id);
  if (event.isState) nodes[event.node].states.push(id);
});
data.series.forEach((series) => series.points.sort((a, b) => a[0] - b[0]));

/** @type {number[]} The nodes, depth first. */
const inOrder = [];
for (const stack = nodes.length ? [0] : []; stack.length; ) {
  inOrder.push(stack.pop() ?? 0);
  for (const child of [...nodes[inOrder[inOrder.length - 1]].children].reverse()) stack.push(child);
}

/** For each node, how many rows it takes with all that is in it. A large collection is folded into one. */
const rowCounts = nodes.map((node) => Math.min(1, node.events.length));
const folded = new Set();
for (const id of [...inOrder].reverse()) {
  if (nodes[id].kind === "collection" && rowCounts[id] > MAX_ROWS) folded.add(id);
  if (id) rowCounts[nodes[id].parent] += folded.has(id) ? 1 : rowCounts[id];
}

/** @type {{node: number, events: number[]}[]} The rows of the timeline. */
const rows = [];
for (const id of inOrder) {
  const { parent } = nodes[id];
  if (folded.has(rows[nodes[parent]?.row]?.node)) nodes[id].row = nodes[parent].row;
  else if (folded.has(id) || nodes[id].events.length) nodes[id].row = rows.push({ node: id, events: [] }) - 1;
}
events.forEach((event, id) => rows[nodes[event.node].row].events.push(id));

/**
 * How many items at the front of a list pass a test that all later ones fail.
 * @template T
 * @param {T[]} list
 * @param {(item: T) => boolean} test
 */
function countWhile(list, test) {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(list[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * The last event up to `event` that gave a node a state.
 * @param {number} node @param {number} event
 * @returns {number | undefined}
 */
const stateAt = (node, event) => nodes[node].states[countWhile(nodes[node].states, (id) => id <= event) - 1];

/** @param {number} node */
const pathOf = (node) => nodes[node].path || "self";

/** A node's type, without the names of modules. @param {number} node */
const typeOf = (node) => nodes[node].type.replace(/[\p{L}\p{N}_]+::/gu, "");

/** A node's path from the model that holds it. @param {number} node */
function nameOf(node) {
  const around = nodes[holderOf(node)]?.path;
  return around ? nodes[node].path.slice(around.length + 1) : pathOf(node);
}

/** The model that holds a node, passing over a collection. @param {number} node */
function holderOf(node) {
  const { parent } = nodes[node];
  return nodes[parent]?.kind === "collection" ? nodes[parent].parent : parent;
}

/** @param {number} count @param {string} noun */
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/**
 * Makes an element. Strings become text nodes: nothing from the run is ever parsed as markup.
 * @param {string} tag @param {string} className @param {(Node | string)[]} children
 */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** @param {string} text @param {() => void} onclick */
const plainButton = (text, onclick) => Object.assign(element("button", "plain", text), { onclick });
