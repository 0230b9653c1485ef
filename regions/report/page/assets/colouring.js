// The colours of regions/report/maps/colouring.py, so that the report matches the pictures.

/** A region keeps its colour in `wanted`, unless a more populous neighbour has that. */
function regionColours(labels, { first, second }, population, { fills, reserve, greys }, wanted = []) {
  const sizes = totals(labels);
  const beside = Array.from(sizes, () => []);
  for (let k = 0; k < first.length; k++) {
    const [one, other] = [labels[first[k]], labels[second[k]]];
    if (one === other) continue;
    beside[one].push(other);
    beside[other].push(one);
  }
  const colours = new Array(sizes.length);
  const covered = Object.fromEntries([...fills, ...reserve].map((colour) => [colour, 0]));
  for (const region of ranking(totals(labels, population))) {
    const taken = beside[region].map((other) => colours[other]);
    const promised = wanted.length ? [...taken, ...beside[region].map((other) => wanted[other])] : taken;
    const free = (choices, used = promised) => choices.filter((colour) => !used.includes(colour));
    if (sizes[region] === 1) {
      colours[region] = free(greys, taken)[0] ?? greys[0];
    } else {
      const own = wanted[region] in covered ? free([wanted[region]], taken) : [];
      const choices = [own, free(fills), free(reserve), fills].find((found) => found.length);
      colours[region] = choices.reduce((best, colour) => (covered[colour] < covered[best] ? colour : best));
      covered[colours[region]] += sizes[region];
    }
  }
  return colours;
}
