// @ts-check
// The chosen event, and the states as they then stood.

const MAX_STATES = 100;

const filter = /** @type {HTMLInputElement} */ (byId("filter"));

/** A value, with what differs from an earlier one marked. @param {{value?: string}} own @param {{value?: string}} [earlier] */
function valueOf({ value: text }, { value: old } = {}) {
  if (text === undefined) return element("span", "faint", "not shown: its type has no known Debug");
  const [parts, oldParts] = [text, old ?? text].map((whole) => whole.split(/(, | [{}] ?)(?=\w+: |$)/));
  const marked = parts.map((part, at) => (part === oldParts[at] || parts.length !== oldParts.length ? part : element("mark", "", part)));
  const code = element("code", "");
  for (const part of marked) code.append(part);
  return code;
}

/** @param {number} event */
const timeOf = (event) => readableInRun(data.rounds[events[event].round][1]);

/** The last event before a round. @param {number} round */
const lastBefore = (round) => countWhile(events, (event) => event.round < round) - 1;

/** What last gave a node a state, up to an event: an event, or the start. @param {number} node @param {number} event */
function knownState(node, event) {
  const known = events[stateAt(node, event) ?? -1];
  return known?.kind === "removed" ? undefined : (known ?? nodes[node].initial);
}

/** @param {string} id @param {[string, Node | string | false | undefined][]} facts Those without a value are left out. */
const listFacts = (id, facts) => byId(id).replaceChildren(...facts.flatMap(([name, fact]) => (fact ? [element("dt", "", name), element("dd", "", fact)] : [])));

/** @param {number} id */
function showEvent(id) {
  const { round, node, kind, isState, detail, next, source, value } = events[id];
  const [number, time, exact] = data.rounds[round];
  const before = knownState(node, lastBefore(round));
  const [isMessage, isSent] = [kind === "input" || kind === "output", !isState && kind !== "rewired"];
  const isGone = kind === "removed" || (value === undefined && !knownState(node, lastBefore(round + 1)));
  listFacts("details", [
    ["Model", pathOf(node)],
    ["Kind", CHANGES[kind] ?? (isState && kind !== "reaction" ? `${kind} transition` : kind)],
    ["Time", withExact(timeOf(id), exact)],
    ["Round", String(number)],
    ["Elapsed", isState && detail && withExact(readable(timeFrom(detail)), detail)],
    ["Port", isMessage && detail],
    ["From", isSent && source !== node && (source < 0 ? "outside" : pathOf(source))],
    ["Next event", next === "inf" ? "never" : next && withExact(readable(timeFrom(next), time), next)],
    [isMessage ? "Message" : "Proposal", isSent && valueOf(events[id])],
    [isState ? "Before" : "State", kind !== "added" && before && valueOf(before)],
    ["After", isState && !isGone && valueOf(events[id], before)],
  ]);
}

function showDetails() {
  if (view.event >= 0) showEvent(view.event);
  else if (!events.length) byId("details").replaceChildren(element("dd", "faint", "No event was recorded."));
  else listFacts("details", [["Kind", "start of the run"], ["Time", withExact(readableInRun(startTime), data.span[0][1])]]);
  byId("position").textContent = view.event < 0 ? "" : `${(view.event + 1).toLocaleString("en")} of ${events.length.toLocaleString("en")}`;
  showStates();
}

/** What is known of a node's state, up to an event. @param {number} node @param {number} last */
function stateNote(node, last) {
  const state = stateAt(node, last);
  if (state !== undefined) return `${events[state].kind === "removed" ? "removed at" : "since"} ${timeOf(state)}`;
  if (nodes[node].initial) return last < 0 ? "" : "since the start";
  return events[nodes[node].states[0]].kind === "added" ? "not added yet" : "no transition recorded yet";
}

/** The transitions of a round are simultaneous, so the states are all from before it or all from after. */
function showStates() {
  const event = events[view.event];
  const isAfter = event && (event.isState || event.kind in CHANGES);
  const last = event ? lastBefore(event.round + Number(isAfter)) : -1;
  byId("states-title").textContent = event ? `States ${isAfter ? "after" : "before"} the round` : "Initial states";
  const wanted = filter.value.trim();
  const matching = inOrder.filter((node) => (nodes[node].initial || (event && nodes[node].states.length)) && pathOf(node).includes(wanted));
  const first = clamp(matching.indexOf(view.node) - MAX_STATES / 2, 0, matching.length - MAX_STATES);
  const items = matching.slice(first, first + MAX_STATES).map((node) => {
    const state = knownState(node, last);
    const value = state ? [element("div", "", valueOf(state))] : [];
    return element("div", node === view.node ? "chosen" : "", plainButton(pathOf(node), () => chooseNode(node)), element("span", "faint", stateNote(node, last)), ...value);
  });
  if (items.length < matching.length) items.unshift(element("p", "faint", `These are ${items.length} of ${counted(matching.length, "model")}. Filter to see others.`));
  const list = byId("states");
  list.replaceChildren(...items);
  const item = items.find((item) => item.className === "chosen");
  if (item) list.scrollTop = clamp(list.scrollTop, item.offsetTop + item.offsetHeight - list.clientHeight, item.offsetTop);
}
