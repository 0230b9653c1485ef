// Which parts of the map need an enlarged inset, as in regions/report/maps/magnify.py.

const [MOST_INSETS, MOST_TRIED] = [2, 40];

/** Squares, each with its `centre`, its `side` and the `regions` that it is for. `dots` are shares of the map. */
function windows(geometry, labels, population, dots, { small, widest, worth }) {
  const { extent } = geometry;
  const [boxes, people] = [geometry.regionBoxes(labels), totals(labels, population)];
  const widths = totals(labels, geometry.surfaces).map((surface) => Math.sqrt(surface) / extent);
  const covered = totals(labels, dots.map((dot) => dot ** 2)).map((square) => 0.8 * Math.sqrt(square));
  const hidden = (k) => widths[k] > 0 && widths[k] < Math.max(small, covered[k]);
  const within = (k, centre, reach) => boxes[k].every((at, side) => Math.abs(at - centre[side % 2]) <= reach);
  const peopleOf = (regions) => sum(regions.map((k) => people[k]));
  let left = ranking(people).filter((k) => hidden(k) && longest(boxes[k]) < 0.8 * widest * extent);
  const found = [];
  while (left.length && found.length < MOST_INSETS) {
    const groups = left.slice(0, MOST_TRIED).map((seed) => {
      const [centre, reach] = [middle(boxes[seed]), Math.min(0.4 * widest, 5 * widths[seed]) * extent];
      return left.filter((k) => k === seed || within(k, centre, reach));
    });
    const best = ranking(groups.map(peopleOf))[0];
    const regions = groups[best];
    if (found.length && peopleOf(regions) < worth * peopleOf(found[0].regions)) break;
    const box = regions.reduce((all, k) => cover(all, boxes[k]), [...boxes[regions[0]]]);
    const side = Math.max(1.25 * longest(box), Math.min(3 * widths[left[best]], widest) * extent);
    found.push({ centre: middle(box), side, regions });
    left = left.filter((k) => !within(k, middle(box), side / 2));
  }
  return found;
}
