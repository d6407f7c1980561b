// @ts-check
// One level of the structure, drawn in columns from left to right.

const MAX_BOXES = 60;
const MAX_ARROWS = 300;
/** More children of one type than this, as a network may have, are drawn as one box. */
const MAX_ALIKE = 12;
const [HEAD, PORT, GAP, CHARACTER] = [38, 16, 56, 6.6];

/**
 * @typedef {object} Box
 * @property {number} node
 * @property {number[]} [alike] The children that it stands for, if they are folded.
 * @property {string} name
 * @property {string} note
 * @property {string[]} inputs
 * @property {string[]} outputs
 * @property {number} column
 * @property {number} x
 * @property {number} y
 * @property {number} width
 * @property {number} height
 *
 * @typedef {{from: Box, to: Box, fromPort: string, toPort: string}} Arrow
 */

/** @param {string} tag @param {Record<string, string | number>} attributes @param {(Node | string)[]} children */
function svg(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** @param {string} text */
const shortened = (text) => ([...text].length > 28 ? `${[...text].slice(0, 27).join("")}…` : text);

/** @param {number} node @param {string} name @param {string} note @param {string[]} inputs @param {string[]} outputs @returns {Box} */
function makeBox(node, name, note, inputs, outputs) {
  [name, note] = [shortened(name), shortened(note)];
  /** @param {string[]} names */
  const widest = (names) => Math.max(0, ...names.map((text) => text.length));
  const characters = Math.max(name.length * 1.2, note.length, widest(inputs) + widest(outputs) + 2);
  const [width, height] = [characters * CHARACTER + 20, HEAD + Math.max(inputs.length, outputs.length) * PORT + 4];
  return { node, name, note, inputs, outputs, column: 0, x: 0, y: 0, width, height };
}

/** The boxes and arrows within a model, and how many did not fit. @param {number} scope */
function contents(scope) {
  /** @type {Map<number, Box>} */
  const boxes = new Map();
  const { children, inputs, outputs } = nodes[scope];
  /** @type {Map<string, number[]>} */
  const byType = new Map();
  /** @param {number} id */
  const canFold = (id) => nodes[id].parent === scope && !["collection", "model"].includes(nodes[id].kind) && !nodes[id].shared;
  for (const id of children.filter(canFold)) byType.get(nodes[id].type)?.push(id) ?? byType.set(nodes[id].type, [id]);
  /** @param {number} id */
  const add = (id) => {
    const { length, shared, type, inputs, outputs } = nodes[id];
    const ofType = (canFold(id) && byType.get(type)) || [];
    const alike = ofType.length > MAX_ALIKE ? ofType : undefined;
    id = alike?.[0] ?? id;
    if (!boxes.has(id) && boxes.size < MAX_BOXES) {
      const count = alike?.length ?? length;
      const note = `${count ? `${count.toLocaleString("en")} × ` : ""}${shared ? "shared " : ""}${typeOf(id)}`;
      boxes.set(id, { ...makeBox(id, nameOf(id) + (alike ? ", …" : ""), note, inputs, outputs), alike });
    }
    return boxes.get(id);
  };
  const inside = children.flatMap((id) => (nodes[id].kind === "collection" && nodes[id].length <= data.unfolded ? nodes[id].children : [id]));
  let missing = (inside.length ? inside : [scope]).filter((id) => !add(id)).length;
  const [entry, exit] = [makeBox(scope, "inputs", nameOf(scope), [], inputs), makeBox(scope, "outputs", nameOf(scope), outputs, [])];
  /** @type {Arrow[]} */
  const arrows = [];
  const drawn = new Set();
  for (const [, fromNode, toNode, fromPort, toPort] of data.links.filter((link) => link[0] === scope)) {
    const [from, to] = [fromNode === scope ? entry : add(fromNode), toNode === scope ? exit : add(toNode)];
    const key = [from?.node ?? fromNode, to?.node ?? toNode, fromPort, toPort].join();
    if (drawn.has(key)) continue;
    drawn.add(key);
    if (from && to && arrows.length < MAX_ARROWS) arrows.push({ from, to, fromPort, toPort });
    else missing++;
  }
  const ends = [entry, exit].filter((box) => arrows.some(({ from, to }) => from === box || to === box));
  return { boxes: [...boxes.values(), ...ends], arrows, entry, exit, missing };
}

/** Puts each box to the right of those that feed it, but for cycles. @param {ReturnType<typeof contents>} picture */
function arrange({ boxes, arrows, entry, exit }) {
  /** @type {Box[]} */
  const order = [];
  const seen = new Set();
  /** @param {Box} box */
  const visit = (box) => {
    if (seen.has(box)) return;
    seen.add(box);
    arrows.filter(({ from }) => from === box).forEach(({ to }) => visit(to));
    order.unshift(box);
  };
  [...boxes.filter((box) => !arrows.some(({ to }) => to === box)), ...boxes].forEach(visit);
  order.forEach((box, position) => {
    const feeders = arrows.filter(({ from, to }) => to === box && order.indexOf(from) < position);
    box.column = Math.max(box === entry ? -1 : 0, ...feeders.map(({ from }) => from.column + 1));
  });
  exit.column = 1 + Math.max(...boxes.filter((box) => box !== exit).map((box) => box.column));
  const numbers = [...new Set(boxes.map((box) => box.column))].sort((a, b) => a - b);
  const columns = numbers.map((number) => boxes.filter((box) => box.column === number));
  const heights = columns.map((column) => column.reduce((sum, box) => sum + box.height + 14, 0));
  const bottom = Math.max(...heights) + 8;
  let left = GAP / 2 + 6;
  columns.forEach((column, index) => {
    const width = Math.max(...column.map((box) => box.width));
    let top = 14 + (bottom - 8 - heights[index]) / 2;
    for (const box of column) {
      Object.assign(box, { column: index, x: left, y: top, width });
      top += box.height + 14;
    }
    left += width + GAP;
  });
  return { width: left - GAP / 2 + 6, bottom };
}

/** The height of a port, or of the name where there is none. @param {Box} box @param {number} port */
const portY = (box, port) => box.y + (port < 0 ? 15 : HEAD + (port + 0.5) * PORT);

/** @param {Box} box @param {number} scope */
function drawBox(box, scope) {
  const { x, y, width, height } = box;
  const node = nodes[box.node];
  const isBoundary = box.node === scope && node.children.length > 0;
  const isChosen = !isBoundary && (box.node === view.node || box.alike?.includes(view.node) || (node.kind === "collection" && nodes[view.node].parent === box.node));
  const isNested = !isBoundary && node.kind !== "collection" && node.children.length > 0;
  const flags = { box: true, boundary: isBoundary, chosen: isChosen, nested: isNested, shared: node.shared };
  const classes = Object.entries(flags).flatMap(([name, isOn]) => (isOn ? [name] : []));
  const group = svg("g", { class: classes.join(" ") }, svg("title", {}, `${pathOf(box.node)}: ${node.kind} ${node.type}`));
  for (const shift of node.kind === "collection" || box.alike ? [6, 3, 0] : [0]) group.append(svg("rect", { x: x + shift, y: y - shift, width, height, rx: 6 }));
  group.append(svg("text", { x: x + 10, y: y + 17, class: "name" }, box.name), svg("text", { x: x + 10, y: y + 31 }, box.note));
  for (const [ports, edge, inset] of /** @type {const} */ ([[box.inputs, x, 10], [box.outputs, x + width, -10]])) {
    ports.forEach((name, port) => group.append(
      svg("circle", { cx: edge, cy: portY(box, port), r: 3 }),
      svg("text", { x: edge + inset, y: portY(box, port) + 4, "text-anchor": inset > 0 ? "start" : "end" }, name),
    ));
  }
  group.addEventListener("click", () => {
    chooseNode(box.node);
    if (node.kind === "collection" && nodes[node.children[0]]?.children.length) chooseNode(node.children[0]);
  });
  return group;
}

/** @param {number} scope */
function drawPicture(scope) {
  const picture = contents(scope);
  const { width, bottom } = arrange(picture);
  let [height, detours] = [bottom + 6, 0];
  const arrows = picture.arrows.map(({ from, to, fromPort, toPort }) => {
    const [x1, y1] = [from.x + from.width, portY(from, toPort ? from.outputs.indexOf(fromPort) : -1)];
    const [x2, y2] = [to.x - 3, portY(to, to.inputs.indexOf(toPort))];
    let d = `M${x1} ${y1}C${x1 + GAP / 2} ${y1} ${x2 - GAP / 2} ${y2} ${x2 - 6} ${y2}H${x2}`;
    let label = { x: (x1 + x2) / 2, y: (y1 + y2) / 2 - 5 };
    if (to.column !== from.column + 1) {
      // It goes round beneath the boxes, on a track of its own.
      const [y, aside] = [height + (toPort ? 0 : 10), 12 + (detours++ % 4) * 4];
      d = `M${x1} ${y1}h${aside}V${y}H${x2 - aside}V${y2}H${x2}`;
      [height, label] = [y + 8, { x: label.x, y: y - 4 }];
    }
    const title = toPort ? `${from.name}.${fromPort} → ${to.name}.${toPort}` : `${from.name}.${fromPort} refers to ${to.name}`;
    const line = svg("path", { d, class: toPort ? "link" : "link influence" }, svg("title", {}, title));
    return toPort ? line : svg("g", {}, line, svg("text", { ...label, "text-anchor": "middle" }, fromPort));
  });
  const head = svg("marker", { id: "arrow", viewBox: "0 0 8 8", refX: 8, refY: 4, markerWidth: 6, markerHeight: 6, orient: "auto" }, svg("path", { d: "M0 0L8 4L0 8z" }));
  const scale = clamp((byId("picture").clientWidth - 16) / width, 0.75, 1);
  const size = { width: width * scale, height: height * scale, viewBox: `0 0 ${width} ${height}` };
  const note = picture.missing ? [element("p", "faint", `This picture has no room for ${picture.missing.toLocaleString("en")} of the models and couplings.`)] : [];
  byId("picture").replaceChildren(...note, svg("svg", size, head, ...arrows, ...picture.boxes.map((box) => drawBox(box, scope))));

  const crumbs = [];
  for (let id = scope; id >= 0; id = holderOf(id)) {
    const level = id;
    crumbs.unshift("›", plainButton(nameOf(level), () => drawPicture(level)));
  }
  byId("crumbs").replaceChildren(...crumbs.slice(1));
}
