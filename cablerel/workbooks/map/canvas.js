
// The drawing. A move shows the last finished picture at once, shifted and scaled; the next is
// painted off screen a few milliseconds a frame, so no number of sections makes the page wait.

const PAINT_MS = 8, BATCH = 250, SETTLE_MS = 90, FAULT_COLOUR = "#10151c";
const canvas = byId("map");
const screen2d = canvas.getContext("2d");
const camera = { x: 0, y: 0, scale: 1, width: 1, height: 1 }; // scale: pixels for a unit
const shown = { view: content.views[0], faults: true, section: null, fault: null };
const wholeNetwork = networkBox();
let picture = null, spare = null, painting = null, movedAt = 0, frameAsked = false;

const toScreenX = (x, at = camera) => (x - at.x) * at.scale + at.width / 2;
const toScreenY = (y, at = camera) => (at.y - y) * at.scale + at.height / 2;
const fromScreen = (px, py, at = camera) => [
  at.x + (px - at.width / 2) / at.scale,
  at.y - (py - at.height / 2) / at.scale,
];
const metresPerPixel = (at = camera) => (content.metresPerUnit || 1) / at.scale;

// From 0 where the network fills the screen with lines, to 1 where each stands clear.
function roominess(at) {
  const [west, south, east, north] = wholeNetwork;
  const pixelsEach = Math.hypot(east - west, north - south) * at.scale / Math.sqrt(count);
  return Math.max(0, Math.min(1, Math.log2(pixelsEach / 8) / 4));
}

function trace(pen, s, at, mark) {
  for (let v = starts[s]; v < starts[s + 1]; v++) {
    const x = toScreenX(xy[2 * v], at), y = toScreenY(xy[2 * v + 1], at);
    if (v > starts[s] && joined[v - 1]) pen.lineTo(x, y);
    else if (joined[v]) pen.moveTo(x, y);
    else pen.rect(x - mark, y - mark, 2 * mark, 2 * mark);
  }
}

function* paint(pen, at) {
  const [west, north] = fromScreen(-8, -8, at);
  const [east, south] = fromScreen(at.width + 8, at.height + 8, at);
  const room = roominess(at), { legend, members } = shown.view;
  pen.lineCap = pen.lineJoin = "round";
  for (const [kind, entry] of legend.entries()) {
    const inSight = members[kind].filter((s) => overlaps(s, west, south, east, north));
    pen.strokeStyle = entry.colour;
    pen.lineWidth = 1 + 1.5 * room + entry.weight * (1 + 1.5 * room);
    for (let first = 0; first < inSight.length; first += BATCH) {
      pen.beginPath();
      for (const s of inSight.slice(first, first + BATCH)) trace(pen, s, at, 1 + 2 * room);
      pen.stroke();
      yield;
    }
  }
  const radius = 0.5 + 3 * room;
  Object.assign(pen, { fillStyle: FAULT_COLOUR, strokeStyle: "white", lineWidth: 1 });
  pen.globalAlpha = Math.min(1, 0.4 + room);
  for (let f = 0; shown.faults && 2 * f < faultXy.length; f++) {
    const x = faultXy[2 * f], y = faultXy[2 * f + 1];
    if (x < west || x > east || y < south || y > north) continue;
    pen.beginPath();
    pen.arc(toScreenX(x, at), toScreenY(y, at), radius, 0, 2 * Math.PI);
    pen.fill();
    if (radius > 2) pen.stroke();
    if (f % BATCH === 0) yield;
  }
}

function startPainting() {
  const sheet = spare ?? document.createElement("canvas"), at = { ...camera };
  [sheet.width, sheet.height, spare] = [canvas.width, canvas.height, sheet];
  const pen = sheet.getContext("2d", { willReadFrequently: true });
  pen.scale(sheet.width / at.width, sheet.height / at.height);
  painting = { sheet, pen, at, steps: paint(pen, at) };
}

function paintOn() {
  const until = performance.now() + PAINT_MS;
  while (painting && performance.now() < until) {
    if (painting.steps.next().done) [spare, picture, painting] = [picture?.sheet, painting, null];
    else painting.pen.getImageData(0, 0, 1, 1); // or the browser would save the work up
  }
}

function showPicture({ sheet, at }) {
  const [west, north] = fromScreen(0, 0, at), grown = camera.scale / at.scale;
  screen2d.drawImage(sheet, toScreenX(west), toScreenY(north), at.width * grown, at.height * grown);
}

function showChoice() {
  screen2d.beginPath();
  if (shown.section !== null) trace(screen2d, shown.section, camera, 5);
  if (shown.fault !== null) {
    const f = 2 * shown.fault;
    screen2d.arc(toScreenX(faultXy[f]), toScreenY(faultXy[f + 1]), 4, 0, 2 * Math.PI);
  }
  screen2d.lineCap = screen2d.lineJoin = "round";
  for (const [colour, width] of [["#1f6fb2", 18], ["#b8f3ff", 15]]) {
    Object.assign(screen2d, { strokeStyle: colour, lineWidth: width });
    screen2d.stroke();
  }
}

function showScale() {
  const most = 120 * metresPerPixel(), power = 10 ** Math.floor(Math.log10(most));
  const metres = [5, 2, 1].map((step) => step * power).find((each) => each <= most);
  const label = metres >= 1000 ? `${metres / 1000} km` : `${metres} m`;
  byId("scale").textContent = content.metresPerUnit ? label : "";
  byId("scale").style.width = `${metres / metresPerPixel()}px`;
}

function frame() {
  frameAsked = false;
  if (movedAt && performance.now() - movedAt > SETTLE_MS) {
    movedAt = 0;
    startPainting();
  }
  paintOn();
  screen2d.setTransform(canvas.width / camera.width, 0, 0, canvas.height / camera.height, 0, 0);
  screen2d.clearRect(0, 0, camera.width, camera.height);
  showStreets();
  showChoice();
  if (picture ?? painting) showPicture(picture ?? painting);
  showScale();
  canvas.setAttribute("aria-busy", Boolean(painting || movedAt));
  if (painting || movedAt) refresh();
}

function refresh() {
  if (!frameAsked) requestAnimationFrame(frame);
  frameAsked = true;
}

function repaint() {
  [painting, movedAt] = [null, performance.now()];
  canvas.setAttribute("aria-busy", true);
  refresh();
}

function scaleToHold([west, south, east, north], share) {
  const least = 100 / (content.metresPerUnit || 1);
  const across = camera.width / Math.max(east - west, least);
  return share * Math.min(across, camera.height / Math.max(north - south, least));
}

function lookAt(box, share) {
  const [x, y] = [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2];
  Object.assign(camera, { x, y, scale: scaleToHold(box, share) });
  repaint();
}

function pan(right, down) {
  [camera.x, camera.y] = [camera.x - right / camera.scale, camera.y + down / camera.scale];
  repaint();
}

function zoom(factor, px = camera.width / 2, py = camera.height / 2) {
  const [x, y] = fromScreen(px, py);
  factor = Math.min(factor, metresPerPixel() / 0.02);
  camera.scale = Math.max(camera.scale * factor, scaleToHold(wholeNetwork, 0.02));
  pan(px - toScreenX(x), py - toScreenY(y));
}

function resize() {
  [camera.width, camera.height] = [canvas.clientWidth || 1, canvas.clientHeight || 1];
  canvas.width = Math.round(camera.width * devicePixelRatio);
  canvas.height = Math.round(camera.height * devicePixelRatio);
  repaint();
}

function followGestures(onClick) {
  const fingers = new Map();
  let travelled = 0;
  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    travelled = fingers.size ? Infinity : 0;
    fingers.set(event.pointerId, [event.offsetX, event.offsetY]);
  };
  canvas.onpointermove = ({ pointerId, offsetX: x, offsetY: y }) => {
    if (!fingers.has(pointerId)) return;
    const [wasX, wasY] = fingers.get(pointerId);
    const other = [...fingers].find(([id]) => id !== pointerId)?.[1];
    const apart = (px, py) => Math.hypot(px - other[0], py - other[1]) || 1;
    fingers.set(pointerId, [x, y]);
    travelled += Math.hypot(x - wasX, y - wasY);
    if (other) zoom(apart(x, y) / apart(wasX, wasY), ...other);
    else pan(x - wasX, y - wasY);
  };
  canvas.onpointercancel = (event) => fingers.delete(event.pointerId);
  canvas.onpointerup = (event) => {
    fingers.delete(event.pointerId);
    if (travelled < 5) onClick(...fromScreen(event.offsetX, event.offsetY));
  };
  canvas.ondblclick = (event) => zoom(2, event.offsetX, event.offsetY);
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(2 ** (-event.deltaY / (event.deltaMode ? 8 : 250)), event.offsetX, event.offsetY);
  }, { passive: false });
  canvas.onkeydown = ({ key }) => {
    const step = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[key];
    if (step) pan(80 * step[0], 80 * step[1]);
    else if ("+=-".includes(key)) zoom(key === "-" ? 0.5 : 2);
  };
}
