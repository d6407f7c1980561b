// @ts-check
// The tree of models. A branch is made when it is opened, a batch of children at a time.

const BATCH = 50;

/** @type {Map<number, HTMLElement>} */
const treeLines = new Map();

/** @param {number} id @param {number} depth */
function treeItem(id, depth) {
  const node = nodes[id];
  const name = plainButton(nameOf(id), () => chooseNode(id));
  const note = node.kind === "collection" ? `${node.length.toLocaleString("en")} × ${typeOf(id)}` : typeOf(id);
  const item = element("li", "");
  const toggle = node.children.length ? plainButton("", () => setOpen(!item.children[1])) : element("span", "");
  const line = element("div", id === view.node ? "line chosen" : "line", toggle, name, element("span", "faint", note));
  line.title = `${pathOf(id)}: ${node.shared ? "shared " : ""}${node.kind} ${node.type}`;
  treeLines.set(id, line);
  item.append(line);

  /** @param {boolean} open */
  function setOpen(open) {
    toggle.textContent = open ? "▾" : "▸";
    toggle.setAttribute("aria-expanded", String(open));
    toggle.setAttribute("aria-label", `Contents of ${pathOf(id)}`);
    item.children[1]?.remove();
    if (open) addBatch(item.appendChild(element("ul", "")), node.children, depth + 1);
  }
  if (node.children.length) setOpen(depth === 0 || (depth < 3 && node.children.length <= 8));
  return item;
}

/** @param {HTMLElement} list @param {number[]} ids @param {number} depth */
function addBatch(list, ids, depth) {
  list.append(...ids.slice(0, BATCH).map((id) => treeItem(id, depth)));
  if (ids.length <= BATCH) return;
  const more = list.appendChild(element("li", "faint", plainButton(`${ids.length - BATCH} more…`, () => {
    more.remove();
    addBatch(list, ids.slice(BATCH), depth);
  })));
}

/** Marks the chosen node, or the branch in which it is folded. */
function markTree() {
  byId("tree").querySelector(".chosen")?.classList.remove("chosen");
  let id = view.node;
  while (id > 0 && !treeLines.get(id)?.isConnected) id = nodes[id].parent;
  treeLines.get(id)?.classList.add("chosen");
}
