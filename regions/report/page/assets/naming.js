// Regions' names on a map: inside a region where they fit, else beside it on a short line.

// Where to try a name, from its area: directions, and distances in letter heights.
const DIRECTIONS = [[0, 1], [0, -1], [1, 0], [-1, 0], [0.8, 0.8], [-0.8, 0.8], [0.8, -0.8], [-0.8, -0.8]];
const DISTANCES = [0.3, 1.5, 3];
// A name that would cost more than this, mostly in borders hidden, is left out.
const WORST = 7;

/** `names` are {text, area}, the most important first. */
function drawNames(map, names, labels) {
  const { context, geometry, sight, ratio, owners } = map;
  const em = (sight.width / ratio < 420 ? 10.5 : 12) * ratio;
  const regionAt = (x, y) => labels[owners[Math.floor(y) * sight.width + Math.floor(x)]];
  const within = ([x0, y0, x1, y1]) => x0 >= 0 && y0 >= 0 && x1 < sight.width && y1 < sight.height;
  const crossings = ([x0, y0, x1, y1]) => {
    let count = 0;
    for (const y of [y0, y1]) {
      for (let x = x0; x + em / 3 <= x1; x += em / 3) {
        const [one, other] = [regionAt(x, y), regionAt(x + em / 3, y)];
        count += one !== other && one !== undefined && other !== undefined;
      }
    }
    return count;
  };
  const taken = [];
  // Whether the line from a place to its name would run through an earlier name.
  const crossed = (x, y, room) =>
    [0.25, 0.5, 0.75].some((part) => {
      const across = x + part * (clamp(x, room[0], room[2]) - x);
      const down = y + part * (clamp(y, room[1], room[3]) - y);
      return taken.some((other) => overlap([across - 1, down - 1, across + 1, down + 1], other));
    });
  Object.assign(context, { font: `${em}px system-ui, sans-serif`, textAlign: "center", textBaseline: "middle" });
  context.fillStyle = map.colours.ink;
  for (const { text, area } of names) {
    const [[x, y], half] = [geometry.place(area, sight), context.measureText(text).width / 2 + ratio];
    if (!within([x, y, x, y])) continue;
    const spots = DISTANCES.flatMap((away) =>
      DIRECTIONS.map(([dx, dy]) => [x + dx * (half + away * em), y + dy * (0.5 + away) * em, away]),
    );
    let best = { cost: WORST };
    for (const [column, row, away] of [...spots, [x, y, 1]]) {
      const room = [column - half, row - em / 2, column + half, row + em / 2];
      if (!within(room) || taken.some((other) => overlap(room, other))) continue;
      if (away > 1 && crossed(x, y, room)) continue;
      const [inside, hidden] = [regionAt(column, row) === labels[area], crossings(room)];
      const cost = hidden + 0.6 * away + (inside ? 0 : away < 1 ? WORST : 1);
      if (cost < best.cost) best = { cost, room, led: !inside || away > 1 };
    }
    if (!best.room) continue;
    const { room, led } = best;
    taken.push(room);
    if (led) {
      const [end, line] = [[clamp(x, room[0], room[2]), clamp(y, room[1], room[3])], new Path2D()];
      addCircle(line, x, y, 1.6 * ratio);
      context.fill(line);
      line.moveTo(x, y);
      line.lineTo(...end);
      map.stroke(line, map.colours.ink, 0.9);
      taken.push(widen([x - 2, y - 2, x + 2, y + 2], ...end));
    }
    Object.assign(context, { strokeStyle: "#ffffffd8", lineWidth: em / 4, lineJoin: "round" });
    context.strokeText(text, ...middle(room));
    context.fillText(text, ...middle(room));
  }
}
