// The reader's own divisions on the page: the list of those on the shelf, and the loading of a file.

class Keeping {
  /** `open(slot)` goes on with a division on the shelf, and `load(file)` starts from a file that was read. */
  constructor(divisions, shelf, { open, load }) {
    Object.assign(this, { divisions, shelf, open, load });
    // By slot: the moves that were last downloaded, as text.
    this.downloads = new Map();
    byId("resume").onclick = () => open(shelf.slots()[0]);
    byId("load").onclick = () => byId("file").click();
    byId("file").onchange = () => this.read(byId("file").files[0]);
    addEventListener("beforeunload", (event) => this.atRisk() && event.preventDefault());
    const lost = `${counted(shelf.damaged, "set")} of edits in this browser's storage could not be read.`;
    if (shelf.damaged) this.tell(`${lost} If you have a download, load that.`);
  }

  tell(words) {
    byId("notice").textContent = words;
    byId("notice").hidden = !words;
  }

  async read(chosen) {
    if (!chosen) return;
    try {
      const { notes, ...found } = readDivision(csvText(await chosen.arrayBuffer()), this.divisions);
      this.load({ name: chosen.name, ...found });
      const size = `${counted(found.labels.length, "area")} in ${counted(found.names.length, "region")}`;
      this.tell([`Loaded ${chosen.name}: ${size}.`, ...notes].join(" "));
    } catch (error) {
      if (!(error instanceof FileFault || error instanceof DOMException)) throw error;
      this.tell(`${chosen.name} was not loaded. ${error.message}`);
      byId("notice").scrollIntoView({ block: "nearest" });
    } finally {
      // Or the same file, once corrected, could not be chosen again.
      byId("file").value = "";
    }
  }

  downloaded(slot) {
    this.downloads.set(slot, String(this.shelf.records.get(slot)?.moves));
  }

  /** Whether closing the page would lose moves. */
  atRisk() {
    const { shelf, downloads } = this;
    const unsaved = ([slot, { moves }]) => moves.length && !shelf.isSafe(slot) && downloads.get(slot) !== String(moves);
    return [...shelf.records].some(unsaved);
  }

  /** `current` is the slot of the division on the page, if that is the reader's. */
  show(current) {
    const { shelf, divisions } = this;
    const slots = shelf.slots();
    const entry = (slot) => {
      const { position, file, moves } = shelf.records.get(slot);
      const words = `${file?.name ?? divisions.all[position].label}, ${counted(moves.length, "area")} moved`;
      return slot === current ? element("strong", {}, words) : linkButton(words, () => this.open(slot));
    };
    const safe = slots.every((slot) => shelf.isSafe(slot));
    byId("resume").hidden = current !== undefined || !slots.length;
    byId("kept").hidden = !slots.length;
    byId("kept").classList.toggle("warning", !safe);
    const opening = safe
      ? "Your edits, kept in this browser:"
      : "This browser does not let the page keep your edits. Download them before you close it:";
    refill(byId("kept"), [opening, element("div", { class: "choices" }, ...slots.map(entry))]);
  }
}
