// @ts-check
// The chosen event, and the states as they then stood.

const MAX_STATES = 100;

const filter = /** @type {HTMLInputElement} */ (byId("filter"));

/** An event's value, with what differs from an earlier one marked. @param {number} event @param {number} [earlier] */
function valueOf(event, earlier = -1) {
  const [text, old] = [events[event].value, events[earlier]?.value];
  if (text === undefined) return element("span", "faint", "not shown: its type has no known Debug");
  const [parts, oldParts] = [text, old ?? text].map((whole) => whole.split(/(, | [{}] ?)(?=\w+: |$)/));
  const marked = parts.map((part, at) => (part === oldParts[at] || parts.length !== oldParts.length ? part : element("mark", "", part)));
  const code = element("code", "");
  for (const part of marked) code.append(part);
  return code;
}

/** @param {number} event */
const timeOf = (event) => data.rounds[events[event].round][2];

/** The last event before a round. @param {number} round */
const lastBefore = (round) => countWhile(events, (event) => event.round < round) - 1;

function showDetails() {
  const id = view.event;
  const { round, node, kind, isState, detail, next, source } = events[id];
  const before = stateAt(node, lastBefore(round));
  const isMessage = kind === "input" || kind === "output";
  /** @type {[string, Node | string | false | undefined][]} */
  const facts = [
    ["Model", pathOf(node)],
    ["Kind", isState && kind !== "reaction" ? `${kind} transition` : kind],
    ["Time", timeOf(id)],
    ["Round", String(data.rounds[round][0])],
    [isState ? "Elapsed" : "Port", detail],
    ["From", !isState && source !== node && (source < 0 ? "outside" : pathOf(source))],
    ["Next event", next === "inf" ? "never" : next],
    [isMessage ? "Message" : "Proposal", !isState && valueOf(id)],
    [isState ? "Before" : "State", before !== undefined && valueOf(before)],
    ["After", isState && valueOf(id, before)],
  ];
  byId("details").replaceChildren(...facts.flatMap(([name, fact]) => (fact ? [element("dt", "", name), element("dd", "", fact)] : [])));
  byId("position").textContent = `${(id + 1).toLocaleString("en")} of ${events.length.toLocaleString("en")}`;
  showStates();
}

/** The transitions of a round are simultaneous, so the states are all from before it or all from after. */
function showStates() {
  if (view.event < 0) return;
  const { round, node: chosen, isState } = events[view.event];
  const last = lastBefore(round + Number(isState));
  byId("states-title").textContent = `States ${isState ? "after" : "before"} the round`;
  const matching = rows.filter((node) => nodes[node].states.length && pathOf(node).includes(filter.value.trim()));
  const first = clamp(matching.indexOf(chosen) - MAX_STATES / 2, 0, matching.length - MAX_STATES);
  const items = matching.slice(first, first + MAX_STATES).map((node) => {
    const state = stateAt(node, last);
    const note = element("span", "faint", state === undefined ? "no transition recorded yet" : `since ${timeOf(state)}`);
    const value = state === undefined ? [] : [element("div", "", valueOf(state))];
    return element("div", node === chosen ? "chosen" : "", plainButton(pathOf(node), () => chooseNode(node)), note, ...value);
  });
  if (items.length < matching.length) items.unshift(element("p", "faint", `${items.length} of ${counted(matching.length, "model")}. Filter to see others.`));
  const list = byId("states");
  list.replaceChildren(...items);
  const item = items.find((item) => item.className === "chosen");
  if (item) list.scrollTop = clamp(list.scrollTop, item.offsetTop + item.offsetHeight - list.clientHeight, item.offsetTop);
}
