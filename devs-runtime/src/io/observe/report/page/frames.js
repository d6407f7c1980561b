// @ts-check
// Unpacks the frames of a map, which `map/colours.rs` and `map/states.rs` describe, and gives their colours.

/** The last level of a scale. The one after it is for what is not a finite number. */
const TOP = 254;
/** Viridis, from low to high. */
const SCALE = ["#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c", "#28ae80", "#5ec962", "#addc30", "#fde725"];
const NO_NUMBER = "#b0b0b0";

/** @param {GridMap} map @param {Frame} frame @returns {(cell: number) => number} The level of each cell. */
function levelsOf({ sides, bits }, frame) {
  const short = atob(frame.colours);
  const bytes = new Uint8Array(Math.ceil((sides.reduce((a, b) => a * b) * bits) / 8));
  for (let [from, to] = [0, 0]; from < short.length; ) {
    const count = short.charCodeAt(from++);
    if (count >= 128) bytes.fill(short.charCodeAt(from++), to, (to += count - 125));
    else for (const end = to + count; to <= end; ) bytes[to++] = short.charCodeAt(from++);
  }
  return (cell) => (bytes[(cell * bits) >> 3] >> ((cell * bits) & 7)) & ((1 << bits) - 1);
}

/** A cell's `Debug` text, in a frame that has states. @param {Frame} frame @param {number} cell */
function cellState({ states = "", patterns = [] }, cell) {
  let [start, end] = [0, 0];
  for (let [index, at] = [0, 0]; index <= cell; index++) {
    const next = states.indexOf(";", at);
    if (next > at) [start, end] = [at, next];
    at = next + 1;
  }
  const [pattern, ...numbers] = states.slice(start, end).split(",");
  return patterns[Number(pattern)].replace(/0/g, () => numbers.shift() ?? "");
}

/** The least and the greatest number in all frames. @param {GridMap} map */
function rangeOf({ frames }) {
  const ends = frames.flatMap((frame) => frame.range ?? []);
  return ends.length ? [Math.min(...ends), Math.max(...ends)] : [0, 0];
}

/** The number that a level stands for. @param {Frame} frame @param {number} level */
const numberOf = ({ range: [low, high] = [0, 0] }, level) => (low === high ? low : low * (1 - level / TOP) + high * (level / TOP));

/** @param {string} colour */
const channels = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));

/** The pixel for each level of a frame. @param {GridMap} map @param {Frame} frame @param {number[]} range That of the map. */
function paletteOf({ categories }, frame, [low, high]) {
  const stops = SCALE.map(channels);
  /** @param {number} level */
  const onScale = (level) => {
    const place = clamp((numberOf(frame, level) / 2 - low / 2) / (high / 2 - low / 2) || 0, 0, 1) * (stops.length - 1);
    const stop = Math.min(Math.floor(place), stops.length - 2);
    return stops[stop].map((channel, at) => channel + (stops[stop + 1][at] - channel) * (place - stop));
  };
  const colours = categories.length
    ? categories.map(([, colour]) => channels(colour))
    : [...Array.from({ length: TOP + 1 }, (_, level) => onScale(level)), channels(NO_NUMBER)];
  return new Uint32Array(Uint8ClampedArray.from(colours.flatMap((colour) => [...colour, 255])).buffer);
}
