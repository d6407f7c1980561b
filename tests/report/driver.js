// @ts-check
// Acts on a report as its reader would, and hands what a test's script returns to the test.

/** @type {string[]} */
const problems = [];
addEventListener("error", (error) => problems.push(error.message));
addEventListener("securitypolicyviolation", (violation) => problems.push(violation.blockedURI));

/** @param {string} selector */
const all = (selector) => /** @type {HTMLElement[]} */ ([...document.querySelectorAll(selector)]);
/** @param {string} selector */
const texts = (selector) => all(selector).map((found) => found.textContent);
/** The facts about the chosen event or cell, by name. */
const facts = (list = "#details") => Object.fromEntries(all(`${list} dt`).map((name) => [name.textContent, name.nextSibling?.textContent]));

/** @param {string} key */
const press = (key, shiftKey = false) => document.body.dispatchEvent(new KeyboardEvent("keydown", { key, shiftKey, bubbles: true }));

/** A point on a row of the timeline, at a share of its axis. @param {number} share @param {number} row */
function point(share, row) {
  const { left, top, width } = all("#timeline")[0].getBoundingClientRect();
  return { clientX: left + 180 + share * (width - 194), clientY: top + 42 + 32 * row, bubbles: true };
}

/** A click, or with `to` a drag. @param {number} from @param {number} row */
function pointer(from, row, to = from) {
  for (const [type, share] of Object.entries({ pointerdown: from, pointermove: to, pointerup: to })) {
    all("#timeline")[0].dispatchEvent(new PointerEvent(type, point(share, row)));
  }
}

/** Doubles the scale. @param {number} share */
const wheel = (share) => all("#timeline")[0].dispatchEvent(new WheelEvent("wheel", { ...point(share, 0), deltaY: -120, ctrlKey: true }));

const theMap = () => /** @type {HTMLCanvasElement} */ (all("#map")[0]);

/** The red, green and blue of each cell on the map, row by row. */
function pixels() {
  const { width, height } = theMap();
  const bytes = theMap().getContext("2d")?.getImageData(0, 0, width, height).data ?? [];
  return Array.from({ length: width * height }, (_, at) => [...bytes.slice(4 * at, 4 * at + 3)]);
}

/** @param {number} x @param {number} y */
function clickCell(x, y) {
  const [{ left, top, width, height }, cells] = [theMap().getBoundingClientRect(), theMap()];
  cells.dispatchEvent(new PointerEvent("pointerdown", { clientX: left + ((x + 0.5) / cells.width) * width, clientY: top + ((y + 0.5) / cells.height) * height }));
}

/** @param {string} selector @param {number} value */
const slide = (selector, value) => Object.assign(all(selector)[0], { value }).dispatchEvent(new Event("input"));
/** @param {number} selectedIndex */
const pick = (selectedIndex) => Object.assign(all("#maps")[0], { selectedIndex }).dispatchEvent(new Event("change"));

/** Presses Play, and looks after each tick of a timer that does not wait. @param {() => unknown} look */
function play(look) {
  /** @type {Function | undefined} */
  let tick;
  Object.assign(window, { setInterval: (/** @type {Function} */ call) => (tick = call) && 1, clearInterval: () => (tick = undefined) });
  all("#play")[0].click();
  const seen = [];
  while (tick && seen.length < 100) tick(), seen.push(look());
  return seen;
}

/** @param {() => unknown} script */
function drive(script) {
  addEventListener("load", () => {
    let result;
    try {
      result = script();
    } catch (error) {
      problems.push(String(error));
    }
    /** @param {string} unit */
    const escaped = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
    document.documentElement.textContent = `RESULT${JSON.stringify({ result, problems }).replace(/[^ -~]|[<>&]/g, escaped)}`;
  });
}
