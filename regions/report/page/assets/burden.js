// What a division asks of a government and its people, as in regions/network/burden.py, and the shape of its regions.

/** Sums of `values` per region; without them, the numbers of areas. */
function totals(labels, values) {
  const found = new Float64Array(largest(labels) + 1);
  for (let area = 0; area < labels.length; area++) found[labels[area]] += values ? values[area] : 1;
  return found;
}

/** Positions from the largest value to the smallest; ties stay in order. */
const ranking = (values) => Array.from(values.keys()).sort((a, b) => values[b] - values[a]);

/** Per region, the share of its residents' trips that remain. */
function regionTravel(labels, kept, outflow) {
  const made = totals(labels, outflow);
  return totals(labels, kept).map((trips, region) => (made[region] > 0 ? trips / made[region] : 1));
}

/** Per area, the km of its boundary with areas of its own region (`within`); and the km between regions. */
function boundaries({ borders: { first, second, km } }, labels) {
  const within = new Float64Array(labels.length);
  let between = 0;
  for (let k = 0; k < km.length; k++) {
    if (labels[first[k]] === labels[second[k]]) within[first[k]] += 2 * km[k];
    else between += km[k];
  }
  return { within, between };
}

/** Of all regions but the most populous; of equally populous ones, the least round is left out. */
function leastRoundness({ borders: { first, second, km }, surfaces, population }, labels) {
  const inhabitants = totals(labels, population);
  const border = new Float64Array(inhabitants.length);
  for (let k = 0; k < km.length; k++) {
    if (labels[first[k]] === labels[second[k]]) continue;
    border[labels[first[k]]] += km[k];
    border[labels[second[k]]] += km[k];
  }
  const roundness = totals(labels, surfaces).map((surface, k) =>
    border[k] > 0 ? Math.min(1, (4 * Math.PI * surface) / border[k] ** 2) : 1,
  );
  const most = largest(inhabitants) * (1 - 1e-9);
  const leftOut = ranking(roundness).findLast((k) => inhabitants[k] >= most);
  return roundness.reduce((least, value, k) => (k === leftOut ? least : Math.min(least, value)), 1);
}

function burden(country, labels, kept, outflow) {
  const cutOff = (area) => outflow[area] - kept[area] > country.cutOff * outflow[area] * (1 + 1e-12);
  return {
    border_km: country.borders ? boundaries(country, labels).between : null,
    least_region_travel: regionTravel(labels, kept, outflow).reduce((least, part) => Math.min(least, part)),
    people_cut_off: sum(country.population.filter((_, area) => cutOff(area))),
    least_roundness: country.borders ? leastRoundness(country, labels) : null,
  };
}

/** Polsby and Popper's score per region; null without polygons. */
function compactness(country, labels) {
  if (!country.borders) return null;
  const { within } = boundaries(country, labels);
  const outer = totals(labels, country.perimeters.map((km, area) => km - within[area]));
  return totals(labels, country.surfaces).map((surface, k) => Math.min(1, (4 * Math.PI * surface) / outer[k] ** 2));
}

/** Per region, its connected pieces as lists of areas, the most populous first. */
function pieces({ touching: { first, second }, population }, labels) {
  const root = labels.map((_, area) => area);
  const find = (area) => {
    while (root[area] !== area) area = root[area] = root[root[area]];
    return area;
  };
  for (let k = 0; k < first.length; k++) {
    if (labels[first[k]] === labels[second[k]]) root[find(first[k])] = find(second[k]);
  }
  const members = new Map();
  labels.forEach((_, area) => members.get(find(area))?.push(area) ?? members.set(find(area), [area]));
  const lists = [...members.values()];
  const found = Array.from({ length: largest(labels) + 1 }, () => []);
  for (const k of ranking(lists.map((areas) => sum(areas.map((area) => population[area]))))) {
    found[labels[lists[k][0]]].push(lists[k]);
  }
  return found;
}
