// The colours of regions/report/colouring.py, so that the report matches the pictures.

function regionColours(labels, neighbours, population, { fills, reserve, greys }) {
  const sizes = totals(labels, labels.map(() => 1));
  const beside = Array.from(sizes, () => []);
  for (let k = 0; k < neighbours.length; k += 2) {
    const [first, second] = [labels[neighbours[k]], labels[neighbours[k + 1]]];
    if (first === second) continue;
    beside[first].push(second);
    beside[second].push(first);
  }
  const colours = [];
  const covered = Object.fromEntries([...fills, ...reserve].map((colour) => [colour, 0]));
  for (const region of ranking(totals(labels, population))) {
    const taken = new Set(beside[region].map((other) => colours[other]));
    const free = (choices) => choices.filter((colour) => !taken.has(colour));
    if (sizes[region] === 1) {
      colours[region] = free(greys)[0] ?? greys[0];
    } else {
      const choices = [free(fills), free(reserve), fills].find((found) => found.length);
      colours[region] = choices.reduce((best, colour) => (covered[colour] < covered[best] ? colour : best));
      covered[colours[region]] += sizes[region];
    }
  }
  return colours;
}
