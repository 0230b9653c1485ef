// The reader's choices, and what they change.

const FIRST_REGIONS = 12;
// What lies below the map waits this many ms for the reader to pause.
const PAUSE = 200;

class Report {
  constructor(country, run) {
    const model = new Model(country, run.model);
    const divisions = new Divisions(country, run, model);
    const geometry = country.map && new Geometry(country.map);
    Object.assign(this, { country, run, model, divisions, geometry, most: FIRST_REGIONS, found: -1 });
    document.body.classList.add("running");
    document.body.classList.toggle("unmapped", !geometry);
    document.body.classList.toggle("unmeasured", !country.borders);
    document.body.style.setProperty("--shape", country.map?.size.join(" / "));
    byId("no-map").hidden = Boolean(geometry);
    this.plot = new FrontPlot(divisions, (division) => this.choose(division));
    this.slider = new Slider(divisions, (division) => this.choose(division));
    this.editor = new Editor(divisions, (view) => this.show(view));
    this.finder = new Finder(divisions, (area) => this.find(area));
    this.changes = new Changes(geometry, divisions);
    const on = {
      describe: (area) => this.describe(area),
      reach: (area) => this.find(area),
      press: (area, event) => this.editor.press(area, event),
    };
    this.atlas = geometry && new Atlas(geometry, divisions, on);

    const benchmarks = divisions.all.slice(divisions.front.length).map((d) => new Option(d.label, d.position));
    refill(byId("compare"), [...benchmarks, new Option("nothing", "")]);
    byId("compare").value = run.compared ?? benchmarks[0]?.value ?? "";
    // Browsers restore controls on reload; the tables were written for these levels.
    for (const { options } of [byId("compliance"), byId("substitution")]) {
      for (const option of options) option.selected = option.defaultSelected;
    }
    this.listenToChoices();
    this.listenToSearch();
    keepFocus();
  }

  async start() {
    this.divisions.assume(this.assumed());
    this.goToAddress(this.divisions.all[this.run.opening]);
    this.settle();
    if (this.geometry && this.run.incidence) showIncidence(this.geometry, this.divisions);
    await this.plot.leak();
  }

  assumed() {
    return { compliance: Number(byId("compliance").value), substitution: Number(byId("substitution").value) };
  }

  /** The chosen division's name in the address, so that a reload comes back to it. */
  address() {
    const { chosen, editor } = this;
    if (chosen.kind !== "edited") return chosen.division;
    if (editor.shelf.isSafe(editor.slot) && editor.draft.record()) return `yours-${editor.shelf.address(editor.slot)}`;
    return editor.draft.state.base.division ?? "";
  }

  /** Choose the division that the address names after its #, or else `otherwise`. */
  goToAddress(otherwise) {
    const { divisions, editor } = this;
    const isNamed = (name) => location.hash === `#${encodeURIComponent(name)}`;
    const slot = editor.shelf.slots().find((one) => isNamed(`yours-${editor.shelf.address(one)}`));
    if (slot === undefined) {
      this.choose(divisions.all.find(({ division }) => isNamed(division)) ?? otherwise);
    } else {
      editor.fetch(slot);
      editor.update();
    }
  }

  listenToChoices() {
    const { divisions, editor, country } = this;
    for (const id of ["mode", "names", "outbreak", "overlay", "compare"]) byId(id).onchange = () => this.show();
    byId("compliance").onchange = byId("substitution").onchange = () => this.assume();
    byId("order").onchange = () => this.settle();
    byId("more").onclick = () => {
      this.most *= 5;
      this.settle();
    };
    byId("edit").onclick = () => editor.open(this.chosen);
    const saving = (write) => () => {
      if (this.chosen.kind === "edited") editor.keeping.downloaded(editor.slot);
      write(country, this.chosen);
      byId("commands").hidden = false;
    };
    byId("csv").onclick = saving(downloadCsv);
    byId("geojson").onclick = saving(downloadGeojson);
    for (const button of document.querySelectorAll("[data-choose]")) {
      button.onclick = () => {
        if (button.dataset.compare) byId("compare").value = button.dataset.compare;
        this.choose(divisions.all[button.dataset.choose]);
        // The focus goes along, or the next key would scroll back.
        byId("chosen").focus({ preventScroll: true });
        byId("atlas").scrollIntoView({ block: "nearest" });
      };
    }
    window.onhashchange = () => this.goToAddress(this.chosen);
    window.onbeforeprint = () => this.settle();
  }

  listenToSearch() {
    byId("move").onclick = (event) => this.found >= 0 && this.editor.press(this.found, event);
    byId("find").addEventListener("keydown", (event) => event.key === "Enter" && byId("move").onclick(event));
  }

  assume() {
    const { divisions, editor } = this;
    divisions.assume(this.assumed());
    document.body.classList.toggle("strict", !divisions.model.isWhatIf(divisions.leaks));
    for (const id of ["compliance", "substitution"]) byId(`${id}-level`).textContent = byId(id).selectedOptions[0].text;
    showLeakyBenchmarks(divisions);
    if (editor.view) editor.view = editor.draft.view();
    this.plot.curve = [];
    this.choose(this.chosen);
    this.leaking = this.plot.leak();
  }

  choose({ kind, position, rival }) {
    if (rival !== undefined && position !== this.chosen?.position) byId("compare").value = rival;
    this.show(kind === "edited" ? this.editor.view : this.divisions.view(position));
  }

  compared() {
    return byId("compare").value === "" ? null : this.divisions.view(Number(byId("compare").value));
  }

  show(chosen = this.chosen) {
    const { divisions, model, editor } = this;
    const other = this.compared();
    const figures = gist(model, chosen).join(", ");
    this.chosen = chosen;
    this.slider.follow(chosen, `${chosen.label}: ${figures}`);
    refill(byId("chosen"), [`${chosen.label} `, element("small", {}, figures)]);
    byId("map").setAttribute("aria-label", `Map of ${chosen.label}. Arrow keys go from area to area.`);
    for (const row of byId("benchmarks").tBodies[0].rows) {
      row.classList.toggle("chosen", Number(row.dataset.division) === chosen.position);
    }
    editor.follow(chosen);
    showFigures(model, chosen, other);
    showStanding(divisions, chosen, (point) => this.choose(point));
    showCommands(divisions, chosen);
    this.showFound();
    this.atlas?.show(chosen, other);
    this.plot.draw(chosen, editor.view?.moved.length || chosen.kind === "edited" ? editor.view : null);
    clearTimeout(this.pending);
    this.pending = setTimeout(() => this.settle(), PAUSE);
    document.body.classList.add("busy");
  }

  /** The slower rest of the page. Browsers also limit how often the address may change. */
  settle() {
    const { chosen, atlas } = this;
    clearTimeout(this.pending);
    this.changes.show(chosen, this.compared());
    showRegions(this.divisions, chosen, this.most, atlas && ((region) => atlas.visit(chosen, region)));
    history.replaceState(null, "", `#${encodeURIComponent(this.address())}`);
    document.body.classList.remove("busy");
  }

  find(area) {
    this.found = area;
    this.atlas?.navigation.reveal(area);
    this.showFound();
  }

  /** The area that was found, under the chosen division and under the one that it is compared with. */
  showFound() {
    const { found, chosen } = this;
    setUsable(byId("move"), found >= 0);
    if (found < 0) {
      refill(byId("found"), this.finder.advice());
      return;
    }
    const other = this.compared();
    const views = other && other.position !== chosen.position ? [chosen, other] : [chosen];
    const line = (head, facts) => element("p", {}, element("strong", {}, head), ` · ${facts.join(" · ")}`);
    refill(byId("found"), [
      line(this.divisions.areaLabel(found), [this.inhabitants(found)]),
      ...views.map((view) => line(view.label, this.fate(found, view))),
    ]);
  }

  /** The lines of an area's tooltip. */
  describe(area) {
    const [region, ...figures] = this.fate(area, this.chosen);
    return [this.divisions.areaLabel(area), region, this.inhabitants(area), ...figures];
  }

  inhabitants(area) {
    return `Population: ${whole(this.country.population[area])}`;
  }

  /** What a division means for an area. */
  fate(area, { titles, labels, strict, leaky }) {
    const made = this.model.outflow[area];
    const both = (text) => text(strict) + (leaky === strict ? "" : ` (what if: ${text(leaky)})`);
    const blocked = ({ kept }) => percent(Math.max(0, 1 - kept[area] / made));
    return [
      `Region: ${titles[labels[area]]}`,
      made > 0 ? `Travel blocked: ${both(blocked)}` : "No travel to other areas",
      `New infections: ${both((run) => people(run.infected[area]))}`,
    ];
  }
}

async function main() {
  const report = new Report(...(await Promise.all([unpack("country"), unpack("run")])));
  byId("status").hidden = true;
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
