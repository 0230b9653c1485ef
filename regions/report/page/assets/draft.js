// The reader's own division, and its history.

/**
 * A state has the view that it started from (`base`), its `slot` on the shelf, and each area's `key`: its region in the
 * base, or a higher number.
 */
class Draft {
  constructor(divisions) {
    Object.assign(this, { divisions, past: [], future: [], state: null });
  }

  /** Starting again is a step like any other, so it can be undone. `moves` are [area, key]. */
  start(base, slot = newSlot(), moves = []) {
    const { country } = this.divisions;
    const before = country.touching ? pieces(country, base.labels).map((parts) => parts.length) : [];
    const keys = base.labels.slice();
    for (const [area, key] of moves) keys[area] = key;
    this.advance({ base, slot, before, keys, unused: Math.max(base.regions, largest(keys) + 1) });
  }

  move(area, key) {
    const keys = this.state.keys.slice();
    keys[area] = key;
    this.advance({ ...this.state, keys, unused: Math.max(this.state.unused, key + 1), discarded: false });
  }

  discard() {
    this.advance({ ...this.state, keys: this.state.base.labels, discarded: true });
  }

  /** What the shelf needs to make this state again; null if there is nothing of the reader's in it. */
  record() {
    const { base, keys, discarded } = this.state;
    const moves = this.moved().map((area) => [area, keys[area]]);
    return !discarded && (moves.length || base.file) ? { position: base.position, file: base.file, moves } : null;
  }

  advance(state) {
    if (this.state) this.past.push(this.state);
    [this.state, this.future] = [state, []];
  }

  undo() {
    this.travel(this.past, this.future);
  }

  redo() {
    this.travel(this.future, this.past);
  }

  travel(from, to) {
    if (!from.length) return;
    to.push(this.state);
    this.state = from.pop();
  }

  moved() {
    const { keys, base } = this.state;
    return [...keys.keys()].filter((area) => keys[area] !== base.labels[area]);
  }

  view() {
    const { divisions, state } = this;
    const { country, model } = divisions;
    const numbers = new Map();
    const labels = state.keys.map((key) => numbers.get(key) ?? numbers.set(key, numbers.size).get(key));
    const keys = [...numbers.keys()];
    const division = { division: "edited", kind: "edited", label: "Your division", regions: keys.length, keys };
    if (state.base.named) {
      for (const list of ["names", "titles"]) {
        division[list] = keys.map((key) => state.base[list][key] ?? this.newName(key));
      }
    }
    const view = divisions.viewOf(division, labels, keys.map((key) => state.base.colours[key]));
    const { movements, infections, kept } = view.strict;
    const parts = country.touching ? pieces(country, labels) : [];
    return {
      ...{ ...view, movements, infections, moved: this.moved() },
      ...burden(country, labels, kept, model.outflow),
      reproduction_number: model.reproductionNumber(labels),
      // Regions in more pieces than they started with.
      broken: parts.filter((found, region) => found.length > (state.before[keys[region]] ?? 1)),
    };
  }

  newName(key) {
    const { names, regions } = this.state.base;
    let name = `New region ${key - regions + 1}`;
    while (names.some((taken) => taken.toLowerCase() === name.toLowerCase())) name += "b";
    return name;
  }
}
