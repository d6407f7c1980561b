// @ts-check
// Times, rounded for reading. Those of a model in `Ticks` come in seconds, and are shown in a unit that suits the run.

const farthest = Math.max(0, ...data.span.map(([time]) => Math.abs(time)));
const [PER_UNIT, UNIT] = !data.hasTicks ? [1, ""] : farthest >= 1 ? [1, " s"] : farthest >= 1e-3 ? [1e3, " ms"] : [1e9, " ticks"];

/** A number to 6 digits or as many as are asked for, with all of its whole part. @param {number} value */
const rounded = (value, digits = 6) => String(Number(value.toPrecision(clamp(Math.floor(Math.log10(Math.abs(value))) + 1, digits, 17))));

/**
 * A time with enough digits to tell it from some others.
 * @param {number} time @param {(number | undefined)[]} others
 */
function readable(time, ...others) {
  let digits = 6;
  /** @param {number | undefined} other */
  const looksAlike = (other) => other !== undefined && other !== time && rounded(other * PER_UNIT, digits) === rounded(time * PER_UNIT, digits);
  while (digits < 17 && others.some(looksAlike)) digits++;
  return rounded(time * PER_UNIT, digits) + UNIT;
}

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
