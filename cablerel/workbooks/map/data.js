"use strict";
// The page's data, and what lies where. The user's text reaches the page only as textContent.

const byId = (id) => document.getElementById(id);
const content = JSON.parse(byId("content").textContent);

function unpacked(text, Kind) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return new Kind(bytes.buffer);
}

// Section s has the vertices from starts[s] up to starts[s + 1]. A stroke leaves each joined one.
const xy = unpacked(content.xy, Float32Array);
const starts = unpacked(content.starts, Uint32Array);
const joined = unpacked(content.joined, Uint8Array);
const faultXy = unpacked(content.faults.xy, Float32Array);
const count = content.ids.length;

const boxes = new Float32Array(4 * count); // west, south, east, north
for (let s = 0; s < count; s++) {
  let west = Infinity, south = Infinity, east = -Infinity, north = -Infinity;
  for (let v = starts[s]; v < starts[s + 1]; v++) {
    west = Math.min(west, xy[2 * v]);
    east = Math.max(east, xy[2 * v]);
    south = Math.min(south, xy[2 * v + 1]);
    north = Math.max(north, xy[2 * v + 1]);
  }
  boxes.set([west, south, east, north], 4 * s);
}

for (const view of content.views) {
  view.members = view.legend.map(() => []);
  unpacked(view.classes, Uint8Array).forEach((kind, s) => view.members[kind].push(s));
}

function overlaps(s, west, south, east, north) {
  const b = 4 * s;
  return boxes[b] <= east && boxes[b + 2] >= west && boxes[b + 1] <= north && boxes[b + 3] >= south;
}

// A few lines drawn far away by mistake must not shrink the rest to a dot.
function networkBox() {
  const sides = [0, 1, 2, 3].map((side) => boxes.filter((_, i) => i % 4 === side).sort());
  const trimmed = (strays) => sides.map((side, i) => side[i < 2 ? strays : count - 1 - strays]);
  const size = (box) => Math.hypot(box[2] - box[0], box[3] - box[1]);
  const [whole, most] = [trimmed(0), trimmed(Math.floor(count / 100))];
  return size(whole) > 5 * size(most) ? most : whole;
}

function distanceTo(s, x, y) {
  let least = Infinity;
  for (let v = starts[s]; v < starts[s + 1]; v++) {
    const w = v + joined[v];
    const px = x - xy[2 * v], py = y - xy[2 * v + 1];
    const dx = xy[2 * w] - xy[2 * v], dy = xy[2 * w + 1] - xy[2 * v + 1];
    const along = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy || 1)));
    least = Math.min(least, Math.hypot(px - along * dx, py - along * dy));
  }
  return least;
}

function nearestFirst(found, reach) {
  return found.filter(([far]) => far <= reach).sort((a, b) => a[0] - b[0]).map(([, each]) => each);
}

function sectionsNear(x, y, reach) {
  const found = [];
  for (let s = 0; s < count; s++) {
    if (overlaps(s, x - reach, y - reach, x + reach, y + reach)) found.push([distanceTo(s, x, y), s]);
  }
  return nearestFirst(found, reach);
}

function faultsNear(x, y, reach) {
  const found = [];
  for (let f = 0; 2 * f < faultXy.length; f++) {
    const dx = faultXy[2 * f] - x;
    if (Math.abs(dx) <= reach) found.push([Math.hypot(dx, faultXy[2 * f + 1] - y), f]);
  }
  return nearestFirst(found, reach);
}

function factText(fact, index) {
  fact.values ??= fact.texts ? unpacked(fact.codes, Uint32Array) : unpacked(fact.numbers, Float32Array);
  const value = fact.values[index];
  if (fact.texts) return fact.texts[value];
  const [number, digits] = Math.abs(value) >= 100 ? [Math.round(value), 7] : [value, 3];
  return Number.isNaN(value) ? "" : number.toLocaleString("en", { maximumSignificantDigits: digits });
}
