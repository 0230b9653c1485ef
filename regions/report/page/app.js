// The reader's choices, and what they change.

const FIRST_REGIONS = 12;

class Report {
  constructor(data, model) {
    Object.assign(this, { data, model, views: new Map(), most: FIRST_REGIONS, found: -1 });
    this.points = data.divisions.filter(({ kind }) => kind === "point").length;
    this.plot = new FrontPlot(data, model, (position) => this.choose(position));
    this.map = data.map && new AreaMap(data.map, (area) => this.describe(area));
    const { ids, names } = data.areas;
    this.areaLabels = ids.map((id, area) => (names[area] === id ? id : `${names[area]} (${id})`));

    document.body.classList.toggle("unmapped", !data.map);
    byId("no-map").hidden = Boolean(data.map);
    byId("overlay-option").hidden = !data.map?.edges;
    byId("slider").max = this.points - 1;
    refill(byId("area-names"), this.areaLabels.map((label) => new Option(label)));
    const benchmarks = data.divisions.slice(this.points).map(({ label }, k) => new Option(label, this.points + k));
    refill(byId("compare"), [...benchmarks, new Option("nothing", "")]).value =
      data.compared ?? benchmarks[0]?.value ?? "";
    // Browsers restore controls on reload; the tables were written for this level.
    byId("compliance").selectedIndex = [...byId("compliance").options].findIndex((o) => o.defaultSelected);
    this.compliance = data.compliance;
    this.listen();
  }

  async start() {
    const fallback = this.data.divisions[this.data.compared]?.answer ?? Math.floor((this.points - 1) / 2);
    await this.choose(this.addressed() ?? fallback);
    await this.leak();
  }

  /** The division that the address names after its #. */
  addressed() {
    const position = this.data.divisions.findIndex(({ division }) => location.hash === this.address(division));
    return position < 0 ? null : position;
  }

  address(name) {
    return `#${encodeURIComponent(name)}`;
  }

  listen() {
    const step = (by) => () => {
      const from = Number(byId("slider").value) + (this.chosen.kind === "point" ? by : 0);
      this.choose(Math.max(0, Math.min(this.points - 1, from)));
    };
    byId("previous").onclick = step(-1);
    byId("next").onclick = step(1);
    byId("slider").oninput = ({ target }) => this.choose(Number(target.value));
    for (const id of ["mode", "outbreak", "overlay", "compare", "order"]) byId(id).onchange = () => this.show();
    byId("compliance").onchange = ({ target }) => {
      this.compliance = Number(target.value);
      this.views.clear();
      document.body.classList.toggle("strict", this.compliance === 1);
      byId("level").textContent = target.selectedOptions[0].text;
      showLeakyBenchmarks(this.model, this.compliance);
      this.choose(this.chosen.position);
      this.leak();
    };
    byId("more").onclick = () => {
      this.most *= 5;
      this.show();
    };
    byId("find").oninput = ({ target }) => {
      const text = target.value.trim().toLowerCase();
      const matches = [this.areaLabels, this.data.areas.ids, this.data.areas.names].map((texts) =>
        texts.findIndex((candidate) => candidate.toLowerCase() === text),
      );
      this.found = matches.find((area) => area >= 0) ?? -1;
      this.map?.reveal(this.found);
      this.showFound();
    };
    byId("csv").onclick = () => downloadCsv(this.data, this.chosen);
    byId("geojson").onclick = () => downloadGeojson(this.data, this.chosen);
    for (const button of document.querySelectorAll("[data-choose]")) {
      button.onclick = () => {
        if (button.dataset.compare) byId("compare").value = button.dataset.compare;
        this.choose(Number(button.dataset.choose));
        byId("atlas").scrollIntoView({ block: "nearest" });
      };
    }
    window.onhashchange = () => this.choose(this.addressed() ?? this.chosen.position);
  }

  async leak() {
    await this.plot.leak(this.compliance);
    await this.plot.draw(this.chosen, this.compliance);
  }

  /** A division with all that is shown of it. */
  view(position) {
    if (this.views.has(position)) return this.views.get(position);
    const { divisions, areas, map, colours } = this.data;
    const labels = this.model.labels(position);
    const strict = this.model.simulate(labels, 1);
    const view = {
      names: Array.from({ length: divisions[position].regions }, (_, k) => String(k + 1)),
      ...divisions[position],
      ...{ position, labels, strict },
      leaky: this.compliance === 1 ? strict : this.model.simulate(labels, this.compliance),
      colours: regionColours(labels, map?.neighbours ?? [], areas.population, colours),
    };
    if (position >= this.points) this.views.set(position, view);
    return view;
  }

  choose(position) {
    const chosen = (this.chosen = this.view(position));
    const slider = byId("slider");
    const summary = `${chosen.label}: ${counted(chosen.regions, "region")}`;
    const figures = `${percent(this.model.travelKept(chosen))} of travel, ${people(chosen.infections)} infections`;
    slider.value = chosen.kind === "point" ? position : (chosen.answer ?? slider.value);
    slider.classList.toggle("aside", chosen.kind !== "point");
    slider.setAttribute("aria-valuetext", `${summary}, ${figures}`);
    refill(byId("chosen"), [`${summary} `, element("small", {}, figures)]);
    byId("map").setAttribute("aria-label", `Map of ${summary}. The table of regions holds the same.`);
    for (const row of byId("benchmarks").tBodies[0].rows) {
      row.classList.toggle("chosen", Number(row.dataset.division) === position);
    }
    // Browsers limit how often the address may change.
    clearTimeout(this.pending);
    this.pending = setTimeout(() => history.replaceState(null, "", this.address(chosen.division)), 300);
    this.show();
    return this.plot.draw(chosen, this.compliance);
  }

  show() {
    const other = byId("compare").value === "" ? null : this.view(Number(byId("compare").value));
    showFigures(this.model, this.chosen, other, this.compliance);
    showRegions(this.data.areas, this.model, this.chosen, this.most, (wanted) => this.map?.emphasise(wanted));
    this.showFound();
    if (this.map) this.showMap(byId("overlay").checked ? other : null);
  }

  showMap(other) {
    const { labels, colours, strict } = this.chosen;
    const { population, active } = this.data.areas;
    const { ramp, greys } = this.data.colours;
    const key = [];
    const shaded = (values, top, title, end) => {
      key.push([`${title}: 0`, swatch(`linear-gradient(to right,${ramp})`, "ramp"), end]);
      return values.map((value) => ramp[Math.round((ramp.length - 1) * Math.min(1, value / (top || 1)))]);
    };
    let fills = population.map((_, area) => colours[labels[area]]);
    if (byId("mode").value === "blocked") {
      fills = shaded(population.map((_, area) => this.blocked(area)), 1, "Residents' travel blocked", "100%");
    } else if (byId("mode").value === "infections") {
      const rates = ({ infected }) => population.map((count, area) => perHundredThousand(infected[area], count));
      // One scale for all divisions, so that their maps can be compared; the few worst areas do not set it.
      this.openRates ??= rates(this.model.simulate(labels, 0)).sort((a, b) => b - a);
      const top = Math.max(this.openRates[Math.floor(population.length / 20)], this.openRates[0] / 10);
      fills = shaded(rates(strict), top, "New infections per 100,000", `${people(top)} or more`);
    } else if (colours.some((colour) => greys.includes(colour))) {
      key.push([swatch(greys[0]), "Greys: an area on its own"]);
    }
    if (byId("outbreak").checked) {
      key.push([swatch("", "bubble"), `Exposed or infectious at the start (largest: ${people(largest(active))})`]);
    }
    if (other) key.push([swatch("", "border"), other.label]);
    refill(byId("key"), key.map((parts) => element("span", {}, ...parts)));
    this.map.draw(fills, labels, other?.labels, byId("outbreak").checked);
    this.map.mark(this.found);
  }

  showFound() {
    const typed = byId("find").value.trim() ? "No area has that name or id." : "";
    byId("found").textContent = this.found < 0 ? typed : this.describe(this.found).join(" · ");
  }

  blocked(area, { kept } = this.chosen.strict) {
    const outflow = this.model.outflow[area];
    return outflow > 0 ? Math.max(0, 1 - kept[area] / outflow) : 0;
  }

  describe(area) {
    const { names, labels, strict, leaky } = this.chosen;
    const both = (text) => text(strict) + (this.compliance < 1 ? ` (leaky: ${text(leaky)})` : "");
    return [
      this.areaLabels[area],
      `Region: ${names[labels[area]]}`,
      `Population: ${whole(this.data.areas.population[area])}`,
      this.model.outflow[area] > 0
        ? `Travel blocked: ${both((run) => percent(this.blocked(area, run)))}`
        : "No travel to other areas",
      `New infections: ${both((run) => people(run.infected[area]))}`,
    ];
  }
}

async function main() {
  const [library, data, changes] = await Promise.all([
    unpack("plotly").text(),
    unpack("data").json(),
    unpack("memberships").arrayBuffer(),
  ]);
  document.head.append(element("script", {}, library));
  byId("interactive").hidden = false;
  byId("status").hidden = true;
  const report = new Report(data, new Model(data, changes));
  await report.start();
  document.body.classList.add("ready");
  return report;
}

byId("status").textContent = "Loading the plot and the map…";
const loaded = main();
loaded.catch((error) => {
  byId("status").hidden = false;
  byId("status").textContent = `The plot and the map need a browser of 2023 or later (${error.message}).`;
  console.error(error);
});
