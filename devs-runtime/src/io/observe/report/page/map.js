// @ts-check
// A grid as a map. In three dimensions it shows one layer; in one, each frame is a row and time runs down.

const FRAMES_PER_SECOND = 12;

const mapCanvas = /** @type {HTMLCanvasElement} */ (byId("map"));
const [slider, layer] = ["frame", "layer"].map((id) => /** @type {HTMLInputElement} */ (byId(id)));
const onMap = { map: data.maps[0], range: [0, 0], frame: -1, cell: -1, timer: 0, levelAt: (/** @type {number} */ _cell) => 0 };

const isLine = () => onMap.map.sides.length === 1;
/** The index of the first cell in view. */
const firstCell = () => (onMap.map.sides.length === 3 ? layer.valueAsNumber * mapCanvas.width * mapCanvas.height : 0);

/** @param {number} frame */
function frameTime(frame) {
  const [before, own, after] = [-1, 0, 1].map((by) => onMap.map.frames[frame + by]?.time[0]);
  return readable(own, before, after);
}

/** Paints a frame, or for a line all of them. */
function paintMap() {
  const { map, range } = onMap;
  const pen = /** @type {CanvasRenderingContext2D} */ (mapCanvas.getContext("2d"));
  const image = pen.createImageData(mapCanvas.width, mapCanvas.height);
  const [pixels, frames, first] = [new Uint32Array(image.data.buffer), isLine() ? map.frames : [map.frames[onMap.frame]], firstCell()];
  const each = pixels.length / frames.length;
  frames.forEach((frame, row) => {
    const [palette, levelAt] = [paletteOf(map, frame, range), isLine() ? levelsOf(map, frame) : onMap.levelAt];
    for (let at = 0; at < each; at++) pixels[row * each + at] = palette[levelAt(first + at)];
  });
  pen.putImageData(image, 0, 0);
}

/** Scales the map to its panel. Its cells are square, unless it is a line. */
function fitMap() {
  if (!onMap.map) return;
  const [room, { width, height }] = [byId("map-room"), mapCanvas];
  const scales = [(room.clientWidth - 16) / width, (room.clientHeight - 16) / height];
  const [across, down] = isLine() ? scales : scales.map(() => Math.min(...scales));
  Object.assign(mapCanvas.style, { width: `${width * across}px`, height: `${height * down}px` });
}

/** Puts a frame around part of the map. @param {string} id @param {boolean} isShown @param {number} x @param {number} y @param {number} cells */
function placeMarker(id, isShown, x, y, cells) {
  const [left, top, width, height] = [x / mapCanvas.width, y / mapCanvas.height, cells / mapCanvas.width, 1 / mapCanvas.height].map((share) => `${100 * share}%`);
  Object.assign(byId(id).style, { left, top, width, height, display: isShown ? "block" : "none" });
}

/** @param {number} cell */
function cellPath(cell) {
  const { path, sides, isList } = onMap.map;
  const position = sides.map((side, axis) => Math.floor(cell / sides.slice(0, axis).reduce((a, b) => a * b, 1)) % side);
  return isList ? `${path}[${cell}]` : `${path}[[${position.join(", ")}]]`;
}

/** What the chosen cell's colour stands for. @returns {[string, string]} */
function cellReading() {
  const { map, frame, cell, levelAt } = onMap;
  const level = levelAt(cell);
  if (map.categories.length) return ["Category", map.categories[level][0]];
  const [number, next] = [level, level + 1].map((step) => numberOf(map.frames[frame], step));
  return [map.quantity, level > TOP ? "not a finite number" : number === next ? rounded(number) : `about ${apart(number, 3, [next])}`];
}

function showCell() {
  const { map, frame, cell } = onMap;
  const at = cell - firstCell();
  const [x, y] = [at % mapCanvas.width, isLine() ? frame : Math.floor(at / mapCanvas.width)];
  placeMarker("cell-marker", cell >= 0, x, y, 1);
  placeMarker("row-marker", isLine(), 0, frame, mapCanvas.width);
  if (cell < 0) return byId("cell").replaceChildren(element("dd", "faint", "Click a cell to see its state."));
  const full = [...map.frames.keys()].filter((other) => map.frames[other].states !== undefined);
  const nearest = full.sort((a, b) => Math.abs(a - frame) - Math.abs(b - frame))[0];
  const state = nearest !== undefined && element("code", "", cellState(map.frames[nearest], cell));
  const elsewhere = state && nearest !== frame && element("div", "", plainButton(`At time ${frameTime(nearest)}:`, () => chooseFrame(nearest)), element("div", "", state));
  listFacts("cell", [
    ["Cell", cellPath(cell)],
    ["Time", withExact(frameTime(frame), map.frames[frame].time[1])],
    cellReading(),
    ["State", nearest === frame ? state : element("span", "faint", "not kept for this frame")],
    ["Nearest", elsewhere],
  ]);
}

/** @param {number} frame */
function showFrame(frame) {
  const { map } = onMap;
  if (frame === onMap.frame) return;
  Object.assign(onMap, { frame, levelAt: levelsOf(map, map.frames[frame]) });
  slider.valueAsNumber = frame;
  byId("frame-time").textContent = slider.ariaValueText = `time ${frameTime(frame)}`;
  if (!isLine()) paintMap();
  showCell();
}

/** Shows the last frame up to the chosen time. */
function followTime() {
  const frames = onMap.map?.frames;
  if (frames) showFrame(view.isAtStart ? 0 : Math.max(0, countWhile(frames, ({ time }) => time[0] <= view.time) - 1));
}

/** Takes the whole page to a frame. @param {number} frame */
function chooseFrame(frame) {
  const time = onMap.map.frames[frame]?.time[0];
  if (time === undefined) return;
  if (frame === 0 && time === startTime) chooseStart();
  else chooseTime(time);
}

function togglePlay() {
  const isAtEnd = () => onMap.frame === onMap.map.frames.length - 1;
  clearInterval(onMap.timer);
  if (!onMap.timer && isAtEnd()) chooseFrame(0);
  onMap.timer = onMap.timer ? 0 : setInterval(() => {
    chooseFrame(onMap.frame + 1);
    if (isAtEnd()) togglePlay();
  }, 1000 / FRAMES_PER_SECOND);
  byId("play").textContent = onMap.timer ? "Pause" : "Play";
}

function fillMapLegend() {
  const { map: { categories, quantity }, range } = onMap;
  /** @param {string} className @param {string} background */
  const swatch = (className, background) => {
    const made = element("i", className);
    made.style.background = background;
    return made;
  };
  const [low, high] = range.map((end) => apart(end, 4, range));
  const entries = categories.map(([name, colour]) => element("span", "", swatch("", colour), name));
  const scale = [element("span", "", quantity), element("span", "", low, swatch("scale", `linear-gradient(to right, ${SCALE})`), high)];
  byId("map-legend").replaceChildren(...(entries.length ? entries : scale));
}

/** @param {GridMap} map */
function chooseMap(map) {
  Object.assign(onMap, { map, range: rangeOf(map), frame: -1, cell: map.path === onMap.map.path ? onMap.cell : -1 });
  [mapCanvas.width, mapCanvas.height] = [map.sides[0], map.sides[1] ?? map.frames.length];
  [slider.max, layer.max] = [String(map.frames.length - 1), String((map.sides[2] ?? 1) - 1)];
  byId("layers").hidden = map.sides.length < 3;
  byId("layer-number").textContent = layer.value;
  mapCanvas.ariaLabel = `Map of ${map.path}`;
  byId("map-size").textContent = `${map.sides.join(" × ")} cells${isLine() ? ", and time runs down" : ""}`;
  fillMapLegend();
  fitMap();
  followTime();
  if (isLine()) paintMap();
}

function setUpMaps() {
  if (!onMap.map) return;
  document.body.classList.add("has-map");
  const choice = /** @type {HTMLSelectElement} */ (byId("maps"));
  choice.append(...data.maps.map(({ path, quantity }) => element("option", "", quantity ? `${path}: ${quantity}` : path)));
  choice.onchange = () => chooseMap(data.maps[choice.selectedIndex]);
  slider.oninput = () => chooseFrame(slider.valueAsNumber);
  layer.oninput = () => {
    if (onMap.cell >= 0) onMap.cell = firstCell() + (onMap.cell % (mapCanvas.width * mapCanvas.height));
    chooseMap(onMap.map);
  };
  byId("play").onclick = togglePlay;
  mapCanvas.onpointerdown = ({ clientX, clientY }) => {
    const [box, { width, height }] = [mapCanvas.getBoundingClientRect(), mapCanvas];
    const x = clamp(Math.floor(((clientX - box.left) / box.width) * width), 0, width - 1);
    const y = clamp(Math.floor(((clientY - box.top) / box.height) * height), 0, height - 1);
    onMap.cell = isLine() ? x : firstCell() + y * width + x;
    if (isLine()) chooseFrame(y);
    showCell();
  };
  new ResizeObserver(fitMap).observe(byId("map-room"));
  chooseMap(onMap.map);
}
