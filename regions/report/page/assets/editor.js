// The editor's controls. The reader picks a region, and then each area that is pressed moves to it.

// The targets that are not a region's key.
const [PICK, NEW] = [-1, -2];
const ADVICE = {
  [PICK]: "Click a region to pick it. Keys: arrows, Enter, and N for a new region.",
  [NEW]: "Click the first area of the new region.",
};
const MOST_LISTED = 300;

class Editor {
  /** `show(view)` puts the reader's division on the page. */
  constructor(divisions, show) {
    Object.assign(this, { divisions, show, draft: new Draft(divisions), active: false, target: PICK, view: null });
    this.shelf = new Shelf(divisions, document.body.dataset.fingerprint);
    this.keeping = new Keeping(divisions, this.shelf, {
      open: (slot) => this.resume(slot),
      load: (file) => this.load(file),
    });
    byId("discard").onclick = () => this.discard();
    byId("target").onchange = ({ target }) => this.aim(Number(target.value));
    byId("undo").onclick = () => this.travel("undo");
    byId("redo").onclick = () => this.travel("redo");
    byId("done").onclick = () => {
      this.activate(false);
      byId("edit").focus();
    };
    document.addEventListener("keydown", (event) => this.key(event));
  }

  /** The slot of the reader's latest division. */
  get slot() {
    return this.draft.state?.slot;
  }

  /** Edit a view: go on with the reader's own division, or start from another. Earlier edits stay on the shelf. */
  open(view) {
    const { draft } = this;
    const untouched = draft.state && draft.state.base.position === view.position && !draft.record();
    if (view.kind !== "edited" && !untouched) draft.start(view);
    this.begin();
  }

  load(file) {
    this.draft.start(this.divisions.viewOfFile(file));
    this.keep();
    this.begin();
  }

  /** Make a division on the shelf the draft. */
  fetch(slot) {
    if (slot === this.slot) return;
    const { position, file, moves } = this.shelf.records.get(slot);
    this.draft.start(file ? this.divisions.viewOfFile(file) : this.divisions.view(position), slot, moves);
  }

  resume(slot) {
    this.fetch(slot);
    this.begin();
  }

  /** Bring the shelf up to date after a change to the draft. */
  keep() {
    const record = this.draft.record();
    if (record) this.shelf.put(this.slot, record);
    else this.shelf.remove(this.slot);
    this.keeping.tell("");
  }

  discard() {
    if (!this.draft.record()) return;
    this.draft.discard();
    this.keep();
    this.update();
  }

  begin() {
    this.target = PICK;
    this.activate(true);
    this.update();
    byId(this.divisions.country.map ? "map" : "target").focus({ preventScroll: true });
    byId("atlas").scrollIntoView();
  }

  activate(active) {
    this.active = active;
    document.body.classList.toggle("editing", active);
    byId("editor").hidden = byId("move").hidden = !active;
    byId("edit").hidden = active;
  }

  /** Follow the division on the page, which need not be the reader's. */
  follow(view) {
    const own = view.kind === "edited";
    if (!own) this.activate(false);
    this.keeping.show(own ? this.slot : undefined);
    byId("news").hidden = !own;
    const broken = view.broken ?? [];
    const sentences = broken.slice(0, 3).map(([main, ...loose]) => {
      const [areas, title] = [loose.flat(), view.titles[view.labels[main[0]]]];
      const names = areas.map((area) => this.divisions.country.names[area]);
      return (
        `The region “${title}” falls apart into ${loose.length + 1} pieces. ` +
        `Areas apart from the rest: ${listing(names)}.`
      );
    });
    if (broken.length > 3) sentences.push(`So do ${counted(broken.length - 3, "other region")}.`);
    byId("apart").hidden = !broken.length;
    byId("apart").textContent = sentences.join(" ");
  }

  /** An area was clicked, or chosen by keyboard. With Shift, its region is picked. */
  press(area, { shiftKey } = {}) {
    if (!this.active) return false;
    const { state } = this.draft;
    if (shiftKey || this.target === PICK) {
      this.aim(state.keys[area]);
    } else if (this.target !== state.keys[area]) {
      if (this.target === NEW) this.target = state.unused;
      this.draft.move(area, this.target);
      this.keep();
      this.update(area);
    }
    return true;
  }

  travel(way) {
    const { state } = this.draft;
    this.draft[way]();
    if (this.draft.state === state) return;
    this.keep();
    if (this.draft.state.base !== state.base) this.target = PICK;
    this.update();
  }

  key(event) {
    const [letter, command] = [event.key.toLowerCase(), event.ctrlKey || event.metaKey];
    if (!this.active || event.target === byId("find")) return;
    if (command && (letter === "z" || letter === "y")) this.travel(letter === "z" && !event.shiftKey ? "undo" : "redo");
    else if (!command && event.target === byId("map") && letter === "n") this.aim(NEW);
    else return;
    event.preventDefault();
  }

  /** Show the draft; after a move, with the `area` that moved. */
  update(area) {
    const before = this.view;
    const view = (this.view = this.draft.view());
    if (this.target >= 0 && !view.keys.includes(this.target)) this.target = PICK;
    setUsable(byId("undo"), this.draft.past.length > 0);
    setUsable(byId("redo"), this.draft.future.length > 0);
    setUsable(byId("discard"), Boolean(this.draft.record()));
    const { base, discarded } = this.draft.state;
    let count = `${counted(view.moved.length, "area")} moved; the start was ${base.label}.`;
    if (discarded) count = `Discarded, which Undo takes back. ${count}`;
    byId("news").textContent = area === undefined ? count : `${this.effect(area, before, view)} ${count}`;
    this.aim(this.target);
    this.show(view);
  }

  effect(area, before, after) {
    const change = (key) => {
      const step = after[key] - before[key];
      return `${people(Math.abs(step))} ${step < 0 ? "fewer" : "more"} ${key}`;
    };
    const [from, to] = [before, after].map(({ titles, labels }) => titles[labels[area]]);
    // A region that is called after its largest area may change its name by the move.
    const former = before.titles[before.keys.indexOf(this.target)];
    let goal = `the region “${to}”`;
    if (former === undefined) goal = `a new region, “${to}”`;
    else if (former !== to) goal = `the region “${former}”, now called “${to}”`;
    const move = `Moved the area ${this.divisions.country.names[area]} from the region “${from}” to ${goal}`;
    return `${move}: ${change("infections")}, ${change("movements")}.`;
  }

  aim(target) {
    const { view, divisions } = this;
    const region = view.keys.indexOf((this.target = target));
    const listed = ranking(totals(view.labels, divisions.country.population)).slice(0, MOST_LISTED);
    if (region >= 0 && !listed.includes(region)) listed.push(region);
    const options = listed.map((k) => new Option(view.titles[k], view.keys[k]));
    options.sort((a, b) => (a.text < b.text ? -1 : 1));
    refill(byId("target"), [new Option("(pick a region)", PICK), new Option("a new region", NEW), ...options]);
    byId("target").value = target;
    byId("target-colour").style.background = view.colours[region] ?? "none";
    const advice = ADVICE[target] ?? "Click the areas that should join it; Shift-click picks another region.";
    byId("step").textContent = divisions.country.map ? advice : "Find an area to move it.";
  }
}
