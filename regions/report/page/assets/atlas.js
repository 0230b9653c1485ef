// The main map of the chosen division, with its key and its insets.

const [MOST_NAMES, MOST_INSET_NAMES] = [16, 6];
const [MOVED, BROKEN] = ["#0050ff", "#e00000"];
// Of "Kings County, New York", the first part will do on a map.
const brief = (name) => shortened(name.length > 18 ? name.split(", ")[0] : name, 30);

class Atlas {
  constructor(geometry, divisions, on) {
    Object.assign(this, { geometry, divisions });
    const { colours, active, bubbleScale } = divisions.run;
    this.dots = active.map((count, area) => (geometry.surfaces[area] > 0 ? bubbleScale * Math.sqrt(count) : 0));
    this.map = new MapCanvas(byId("map"), geometry, colours);
    this.navigation = new Navigation(this.map, on);
    this.insets = Array.from({ length: MOST_INSETS }, () => {
      const [canvas, caption] = [element("canvas"), element("span")];
      const button = byId("insets").appendChild(element("button", { hidden: "" }, canvas, caption));
      return { button, caption, map: new MapCanvas(canvas, geometry, colours) };
    });
    byId("overlay-option").hidden = !geometry.outline;
  }

  show(view, other) {
    const { geometry, dots } = this;
    const { country, run } = this.divisions;
    const { fills, key } = this.fills(view);
    const outbreak = byId("outbreak").checked && run.bubbleScale > 0;
    const others = byId("overlay").checked && other?.labels;
    const loose = view.broken?.flatMap((parts) => parts.slice(1).flat()) ?? [];
    const marks = [
      { areas: view.moved ?? [], colour: MOVED, width: 1.5, words: "Moved" },
      { areas: loose, colour: BROKEN, width: 3, words: "Apart from its region" },
    ].filter(({ areas }) => areas.length);
    const scene = { fills, labels: view.labels, others, marks, dots: outbreak && dots };
    const found = windows(geometry, view.labels, country.population, dots, run.insets);
    const frames = found.map(({ centre: [x, y], side }) => [x - side / 2, y - side / 2, x + side / 2, y + side / 2]);
    const named = byId("names").checked && view.regions > 1;
    const names = (regions) => (named ? this.names(view, regions) : []);
    const most = view.regions > 2 * MOST_NAMES ? MOST_NAMES / 2 : 2 * MOST_NAMES;
    this.map.draw({ ...scene, frames, names: names(ranking(totals(view.labels, country.population)).slice(0, most)) });
    this.insets.forEach(({ button, caption, map }, k) => {
      button.hidden = !found[k];
      if (!found[k]) return;
      const { centre, side, regions } = found[k];
      caption.textContent = `Enlarged: ${brief(view.titles[regions[0]])}`;
      button.onclick = () => this.navigation.frame(frames[k]);
      map.look(centre, geometry.extent / side, true);
      map.draw({ ...scene, names: names(regions.slice(0, MOST_INSET_NAMES)) });
    });
    const entry = (words, ...look) => element("span", {}, swatch(...look), words);
    const start = `Exposed or infectious at the start (largest: ${people(largest(run.active))})`;
    const entries = [
      key,
      outbreak && entry(start, `${run.colours.outbreak}80`, "bubble"),
      others && entry(other.label, OTHER_BORDERS, "border"),
      ...marks.map(({ words, colour }) => entry(words, colour, "border")),
    ];
    refill(byId("key"), entries.filter(Boolean));
    showTip(byId("tip"));
  }

  fills({ labels, colours, strict }) {
    const { country, model, run } = this.divisions;
    const { ramp, greys } = run.colours;
    if (byId("mode").value === "blocked") {
      const blocked = model.outflow.map((made, area) => (made > 0 ? 1 - strict.kept[area] / made : 0));
      return shade(blocked, ramp, 0, 1, "Residents' travel blocked: 0", "100%");
    }
    if (byId("mode").value === "infections") {
      const rates = ({ infected }) => country.population.map((count, a) => perHundredThousand(infected[a], count));
      // One scale for all divisions, so that their maps can be compared; the few worst areas do not set it.
      this.openRates ??= rates(model.simulate(new Int32Array(model.size))).sort().reverse();
      const top = Math.max(this.openRates[Math.floor(model.size / 20)], this.openRates[0] / 10);
      return shade(rates(strict), ramp, 0, top, "New infections per 100,000: 0", `${people(top)} or more`);
    }
    const alone = colours.some((colour) => greys.includes(colour));
    const key = alone && element("span", {}, swatch(greys[0]), "Greys: an area on its own");
    return { fills: Array.from(labels, (label) => colours[label]), key };
  }

  /** A region that is called after a town has its name there; any other, near its middle. */
  names({ labels, titles, towns, named }, regions) {
    const { x, y } = this.geometry.points;
    const boxes = this.geometry.regionBoxes(labels);
    const central = (region) => {
      const [across, down] = middle(boxes[region]);
      const distance = (area) => Math.hypot(x[area] - across, y[area] - down);
      const nearer = (best, area) => (labels[area] === region && distance(area) < distance(best) ? area : best);
      return this.geometry.order.reduce(nearer, towns[region]);
    };
    return regions
      .filter((k) => this.geometry.surfaces[towns[k]] > 0)
      .map((k) => ({ text: brief(titles[k]), area: named || titles[k] === REST ? central(k) : towns[k] }));
  }

  /** Enlarge the map to a region. */
  visit({ labels }, region) {
    const box = this.geometry.regionBoxes(labels)[region];
    if (Number.isFinite(box[0])) this.navigation.frame(box);
    byId("frame").scrollIntoView({ block: "nearest" });
  }
}
