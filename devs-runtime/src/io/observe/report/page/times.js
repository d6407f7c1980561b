// @ts-check
// Times, rounded for reading. Those of a model in `Ticks` come in seconds, and are shown in a unit that suits the run.

const farthest = Math.max(0, ...data.span.map(([time]) => Math.abs(time)));
const [PER_UNIT, UNIT] = !data.hasTicks ? [1, ""] : farthest >= 1 ? [1, " s"] : farthest >= 1e-3 ? [1e3, " ms"] : [1e9, " ticks"];

/** A number to 6 digits or as many as are asked for, with all of its whole part. @param {number} value */
const rounded = (value, digits = 6) => String(Number(value.toPrecision(clamp(Math.floor(Math.log10(Math.abs(value))) + 1, digits, 17))));

/**
 * A number with at least so many digits, and enough to tell it from some others.
 * @param {number} value @param {number} digits @param {number[]} others
 */
function apart(value, digits, others) {
  while (digits < 17 && others.some((other) => other !== value && rounded(other, digits) === rounded(value, digits))) digits++;
  return rounded(value, digits);
}

/** A time that differs visibly from some others. @param {number} time @param {(number | undefined)[]} others */
const readable = (time, ...others) => apart(time * PER_UNIT, 6, others.map((other) => (other ?? time) * PER_UNIT)) + UNIT;

/** A time that differs visibly from those of the rounds on either side. @param {number} time */
function readableInRun(time) {
  const before = data.rounds[countWhile(data.rounds, (round) => round[1] < time) - 1];
  return readable(time, before?.[1], data.rounds[countWhile(data.rounds, (round) => round[1] <= time)]?.[1]);
}

/** The number for a time's exact text. @param {string} exact */
const timeFrom = (exact) => Number(exact) / (data.hasTicks ? 1e9 : 1);

/** A rounded time, with the exact one as its tip. Ticks that the rounding hides are written out. @param {string} text @param {string} exact */
function withExact(text, exact) {
  const isWhole = !data.hasTicks || (Number.isSafeInteger(Number(exact)) && Math.round((parseFloat(text) / PER_UNIT) * 1e9) === Number(exact));
  const ticks = isWhole ? [] : [element("span", "faint", ` (${BigInt(exact).toLocaleString("en")} ticks)`)];
  return Object.assign(element("span", "", text, ...ticks), { title: data.hasTicks ? `${exact} ticks` : exact });
}
