// Regions' names on a map: on a region's own land where they fit, else beside it on a short line.

// Where to try a name, from its area: directions, and distances in letter heights.
const DIRECTIONS = [[0, 1], [0, -1], [1, 0], [-1, 0], [0.8, 0.8], [-0.8, 0.8], [0.8, -0.8], [-0.8, -0.8]];
const DISTANCES = [0.3, 1.2, 2, 3, 4.5];
// A line shorter than this many letter heights is not seen, and a name that has no line is no further from its area.
const SHORTEST_LINE = 1;
// A name without a line has at most this share on other regions' land, and at least this share on its own.
const [MOST_ABROAD, LEAST_AT_HOME] = [0.08, 0.5];
// A name that would cost more than this, mostly in borders hidden, is left out.
const WORST = 9;
// A name of more letters than this takes two rows, if it has a place to break.
const LONGEST_ROW = 12;

/** A name's rows: broken after the space or hyphen that is nearest to its middle. */
function nameRows(text) {
  const breaks = [...text.matchAll(/[ -](?=.)/g)].map(({ index }) => index + 1);
  if (text.length <= LONGEST_ROW || !breaks.length) return [text];
  const at = breaks[ranking(breaks.map((place) => -Math.abs(place - text.length / 2)))[0]];
  return [text.slice(0, at).trim(), text.slice(at)];
}

/** Under a box of pixels: the shares of a region's `own` land and of `other` land, and the `borders` hidden. */
function ground({ owners, sight }, labels, region, [x0, y0, x1, y1], step) {
  let [own, other, borders, count] = [0, 0, 0, 0];
  const rows = Math.ceil((y1 - y0) / step);
  for (let row = 0; row <= rows; row++) {
    const start = Math.floor(y0 + (row / rows) * (y1 - y0)) * sight.width;
    let before;
    for (let x = x0; x <= x1; x += step) {
      const here = labels[owners[start + Math.floor(x)]];
      count++;
      if (here === region) own++;
      else if (here !== undefined) other++;
      if (here !== undefined && before !== undefined && here !== before) borders++;
      before = here;
    }
  }
  return { own: own / count, other: other / count, borders: (2 * borders) / (rows + 1) };
}

/** Each name that has a place: its `area`, its `rows`, their `room` and, unless it lies on its region, a `line`. */
function placeNames(map, names, labels, em) {
  const { context, geometry, sight, ratio } = map;
  const within = ([x0, y0, x1, y1]) => x0 >= 0 && y0 >= 0 && x1 < sight.width && y1 < sight.height;
  const round = (x, y, reach) => [x - reach, y - reach, x + reach, y + reach];
  const hearts = names.map(({ area }) => round(...geometry.place(area, sight), 2 * ratio));
  // Names and their lines, which no later name or line may touch.
  const taken = [];
  const isFree = (box) => !taken.some((other) => overlap(box, other));
  const placed = [];
  names.forEach(({ text, area }, k) => {
    const [x, y] = geometry.place(area, sight);
    if (!within([x, y, x, y])) return;
    const rows = nameRows(text);
    const across = largest(rows.map((row) => context.measureText(row).width)) / 2 + ratio;
    const down = (rows.length * em) / 2;
    const spots = DISTANCES.flatMap((away) =>
      DIRECTIONS.map(([dx, dy]) => [x + dx * (across + away * em), y + dy * (down + away * em), away]),
    );
    // Half-way to the nearest spots, the name still covers its area.
    const over = DIRECTIONS.map(([dx, dy]) => [x + (dx * across) / 2, y + (dy * down) / 2, 0.9]);
    let best = { cost: WORST };
    for (const [column, row, away] of [...spots, [x, y, 0.8], ...over]) {
      const room = [column - across, row - down, column + across, row + down];
      if (!within(room) || !isFree(room)) continue;
      const { own, other, borders } = ground(map, labels, labels[area], room, em / 6);
      // Between dots most of the ground is nobody's.
      const atHome = other <= MOST_ABROAD && (geometry.outline ? own >= LEAST_AT_HOME : own > other);
      const end = [clamp(x, room[0], room[2]), clamp(y, room[1], room[3])];
      const length = Math.hypot(end[0] - x, end[1] - y) / em;
      const led = length >= SHORTEST_LINE;
      if (!atHome && !led) continue;
      const steps = led ? Math.ceil(3 * length) : 0;
      const along = (part) => round(x + part * (end[0] - x), y + part * (end[1] - y), ratio);
      const way = Array.from({ length: steps }, (_, step) => along(step / steps));
      if (!way.every(isFree)) continue;
      // On another region's middle a name would mislead, and leave no way to that region's own.
      const covered = hearts.filter((heart, j) => j !== k && [room, ...way].some((box) => overlap(box, heart))).length;
      const cost = borders + 0.6 * away + led + 2.5 * other + 5 * covered;
      if (cost < best.cost) best = { cost, room, way, line: led ? [x, y, ...end] : null };
    }
    if (!best.room) return;
    taken.push(best.room, ...best.way);
    placed.push({ area, rows, room: best.room, line: best.line });
  });
  return placed;
}

/** `names` are {text, area}, the most important first. Returns them as `placeNames` does. */
function drawNames(map, names, labels) {
  const { context, sight, ratio } = map;
  const em = (sight.width / ratio < 420 ? 11 : 12) * ratio;
  Object.assign(context, { font: `${em}px system-ui, sans-serif`, textAlign: "center", textBaseline: "middle" });
  context.fillStyle = map.colours.ink;
  const placed = placeNames(map, names, labels, em);
  for (const { rows, room, line } of placed) {
    if (line) {
      const [x, y, ...end] = line;
      const path = new Path2D();
      addCircle(path, x, y, 1.8 * ratio);
      path.moveTo(x, y);
      path.lineTo(...end);
      // Without the white edge it would pass for a border.
      map.stroke(path, "#fff", 3);
      map.stroke(path, map.colours.ink, 0.9);
      context.fill(path);
    }
    Object.assign(context, { strokeStyle: "#ffffffd8", lineWidth: em / 4, lineJoin: "round" });
    const places = rows.map((row, k) => [row, middle(room)[0], room[1] + (k + 0.5) * em]);
    for (const place of places) context.strokeText(...place);
    for (const place of places) context.fillText(...place);
  }
  return placed;
}
