
// The street background: the only part that can call a server, and only while its box is ticked.

const EQUATOR = 2 * Math.PI * 6378137, TILE_PIXELS = 256, CLOSEST_LEVEL = 19, TILES_KEPT = 500;
const tiles = new Map();

function tile(level, column, row) {
  const address = byId("tiles").defaultValue.replace("{z}", level).replace("{x}", column).replace("{y}", row);
  if (!tiles.has(address) && !movedAt) {
    if (tiles.size >= TILES_KEPT) tiles.delete(tiles.keys().next().value);
    const image = new Image();
    image.onload = refresh;
    image.onerror = () => {
      byId("street-trouble").textContent = "That server gave no streets. Check the network, or name another.";
    };
    image.src = address;
    tiles.set(address, image);
  }
  return tiles.get(address);
}

function showStreets() {
  if (!byId("streets").checked) return;
  const wanted = Math.round(Math.log2(EQUATOR * camera.scale / TILE_PIXELS));
  const level = Math.max(0, Math.min(CLOSEST_LEVEL, wanted)), across = 2 ** level;
  const left = toScreenX(-EQUATOR / 2 - content.origin[0]), top = toScreenY(EQUATOR / 2 - content.origin[1]);
  const size = EQUATOR * camera.scale / across, first = (edge) => Math.max(0, Math.floor(-edge / size));
  screen2d.globalAlpha = 0.5;
  for (let column = first(left); column < across && left + column * size < camera.width; column++) {
    for (let row = first(top); row < across && top + row * size < camera.height; row++) {
      const image = tile(level, column, row);
      if (image?.naturalWidth) screen2d.drawImage(image, left + column * size, top + row * size, size, size);
    }
  }
  screen2d.globalAlpha = 1;
}

// An address counts once it is typed to its end.
byId("streets").onchange = byId("tiles").onchange = () => {
  const address = byId("tiles").defaultValue = byId("tiles").value.trim();
  const credited = byId("streets").checked && address.includes("openstreetmap");
  byId("credit").textContent = credited ? "© OpenStreetMap contributors" : "";
  byId("street-trouble").textContent = "";
  tiles.clear();
  refresh();
};
byId("background").hidden = !content.origin;
