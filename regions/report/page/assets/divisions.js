// The divisions that the reader can choose. A `view` is one of them with all that is shown of it.

const NO_NEIGHBOURS = { first: [], second: [] };
const REST = "The rest of the country";

class Divisions {
  constructor(country, run, model) {
    Object.assign(this, { country, run, model, leaks: model.leaks, views: new Map() });
    this.all = run.divisions.map((division, position) => ({ ...division, position }));
    this.front = this.all.filter(({ kind }) => kind === "point");
    this.byPopulation = ranking(country.population);
  }

  assume(leaks) {
    this.leaks = leaks;
    this.views.clear();
  }

  /** Each area's region, numbered from 0 in order of first appearance. See payload._memberships. */
  labels(position) {
    const { ends, areas, firsts } = this.run.memberships;
    const labels = new Int32Array(this.model.size);
    for (let k = 0; k < ends[position]; k++) labels[areas[k]] = firsts[k];
    for (let area = 0, count = 0; area < labels.length; area++) {
      labels[area] = labels[area] === area ? count++ : labels[labels[area]];
    }
    return labels;
  }

  view(position) {
    const view = this.views.get(position) ?? this.viewOf(this.all[position], this.labels(position));
    if (position >= this.front.length) this.views.set(position, view);
    return view;
  }

  /** Of a `file` that the reader loaded. As in a run's own files, regions called 1, 2, … have no names. */
  viewOfFile(file) {
    const { name, names, labels } = file;
    const named = names.some((text, k) => text !== String(k + 1));
    const division = { label: name, regions: names.length, file, ...(named && { names, titles: names }) };
    return this.viewOf(division, Int32Array.from(labels));
  }

  /** `names` go into files and `titles` onto the page; `towns` are the regions' most populous areas. */
  viewOf(division, labels, wantedColours) {
    const { country, model, leaks } = this;
    const strict = model.simulate(labels);
    const towns = new Int32Array(largest(labels) + 1).fill(-1);
    for (const area of this.byPopulation) if (towns[labels[area]] < 0) towns[labels[area]] = area;
    const neighbours = country.map?.neighbours ?? NO_NEIGHBOURS;
    return {
      ...{ ...division, labels, towns, strict },
      names: division.names ?? Array.from(towns, (_, k) => String(k + 1)),
      titles: division.titles ?? this.townNames(labels, towns),
      named: Boolean(division.names),
      leaky: model.isWhatIf(leaks) ? model.simulate(labels, leaks) : strict,
      colours: regionColours(labels, neighbours, country.population, this.run.colours, wantedColours),
    };
  }

  /** As `Network.region_names`. */
  townNames(labels, towns) {
    if (towns.length === 1 && this.model.size > 1) return ["All areas"];
    const names = Array.from(towns, (area) => this.country.names[area]);
    const rest = this.restOfTheCountry(labels);
    if (rest >= 0 && towns.length > 1 && !names.includes(REST)) names[rest] = REST;
    const known = this.officialNames(labels, towns);
    for (const [k, name] of known) names[k] = name;
    const uses = new Map();
    for (const name of names) uses.set(name, (uses.get(name) ?? 0) + 1);
    // Of a town and an official region with one name, the town gives way.
    const titles = names.map((name, k) => (uses.get(name) > 1 && !known.has(k) ? this.areaLabel(towns[k]) : name));
    for (const [k, name] of known) {
      if (titles.indexOf(name) !== titles.lastIndexOf(name)) titles[k] = this.areaLabel(towns[k]);
    }
    return titles;
  }

  /** As `named.official_names`: by region, the name of the official one with the same several areas. */
  officialNames(labels, towns) {
    const sizes = totals(labels);
    const found = new Map();
    for (const other of this.country.official) {
      const theirs = Array.from(towns, (area) => other.labels[area]);
      const theirSizes = totals(other.labels);
      const shared = totals(labels, labels.map((k, area) => Number(other.labels[area] === theirs[k])));
      theirs.forEach((region, k) => {
        const isSame = sizes[k] > 1 && shared[k] === sizes[k] && theirSizes[region] === sizes[k];
        if (isSame && other.names[region] !== null && !found.has(k)) found.set(k, other.names[region]);
      });
    }
    return new Map([...found].sort(([a], [b]) => a - b));
  }

  /** The region with over half of the areas or, failing that, the most areas and over half of the people; or -1. */
  restOfTheCountry(labels) {
    const areas = totals(labels);
    const inhabitants = totals(labels, this.country.population);
    const [widest, next] = ranking(areas);
    if (2 * areas[widest] > labels.length) return widest;
    return areas[widest] > areas[next] && 2 * inhabitants[widest] > sum(inhabitants) ? widest : -1;
  }

  areaLabel(area) {
    const [id, name] = [this.country.ids[area], this.country.names[area]];
    return name === id ? id : `${name} (${id})`;
  }

  /** As `Front.offer`: the front's divisions that are at least as good, from least to most travel. */
  betterThan({ movements, infections }) {
    return this.front.filter((p) => p.movements >= movements * (1 - 1e-9) && p.infections <= infections * (1 + 1e-9));
  }
}
