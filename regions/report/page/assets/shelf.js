// The reader's own divisions, kept in the browser's storage. Each has a `slot`, so that none replaces another.

const newSlot = () => Math.random().toString(36).slice(2, 10);

/**
 * A record has the `position` of the division that the edits started from, or the `file` ({name, names, labels})
 * that they did; the `moves` as [area, key], see draft.js; and the `time` of the last change.
 */
class Shelf {
  /** Browsers may give all local files one storage, so the `fingerprint` of this report's data is in every key. */
  constructor(divisions, fingerprint) {
    Object.assign(this, { divisions, prefix: `lockdown-regions:1:${fingerprint}:`, records: new Map(), damaged: 0 });
    // By slot: the key and the text that this page last read or wrote.
    this.stored = new Map();
    this.attempt(() => {
      for (const key of Object.keys(localStorage)) if (key.startsWith(this.prefix)) this.restore(key);
    });
  }

  /** Whether the browser let `task` use its storage, which may be switched off or full. */
  attempt(task) {
    try {
      task();
      return true;
    } catch {
      return false;
    }
  }

  restore(key) {
    const text = localStorage.getItem(key);
    const record = this.parsed(text);
    if (record) {
      const slot = key.slice(this.prefix.length);
      this.records.set(slot, record);
      this.stored.set(slot, { key, text });
    } else {
      this.damaged++;
      localStorage.removeItem(key);
    }
  }

  /** A record, or null if the text is not one that fits this report. */
  parsed(text) {
    const { all, model } = this.divisions;
    const below = (number, end) => Number.isInteger(number) && number >= 0 && number < end;
    const isFile = ({ name, names, labels }) =>
      [name, ...names].every((words) => typeof words === "string") &&
      labels.length === model.size &&
      labels.every((label) => below(label, names.length)) &&
      [...new Set(labels)].join() === [...names.keys()].join();
    try {
      const { position, file, moves, time } = JSON.parse(text);
      const started = file ? isFile(file) : below(position, all.length);
      const moved = moves.every(([area, key]) => below(area, model.size) && below(key, 2 ** 30));
      return started && moved && Number.isFinite(time) ? { position, file, moves, time } : null;
    } catch {
      return null;
    }
  }

  /** The slots, the latest first. */
  slots() {
    return [...this.records.keys()].sort((a, b) => this.records.get(b).time - this.records.get(a).time);
  }

  /** Whether a slot's record will be there after a reload. */
  isSafe(slot) {
    return this.stored.get(slot)?.text === JSON.stringify(this.records.get(slot));
  }

  /** A slot's name after a reload. */
  address(slot) {
    return this.stored.get(slot)?.key.slice(this.prefix.length) ?? slot;
  }

  /** The key that this page may write to: a new one if another tab has changed the slot meanwhile. */
  ownKey(slot) {
    const { key, text } = this.stored.get(slot) ?? { key: this.prefix + slot };
    return [text, null].includes(localStorage.getItem(key)) ? key : this.prefix + newSlot();
  }

  put(slot, { position, file, moves }) {
    const record = { position, file, moves, time: Date.now() };
    this.records.set(slot, record);
    this.attempt(() => {
      const [key, text] = [this.ownKey(slot), JSON.stringify(record)];
      localStorage.setItem(key, text);
      this.stored.set(slot, { key, text });
    });
  }

  remove(slot) {
    this.records.delete(slot);
    this.attempt(() => localStorage.removeItem(this.ownKey(slot)));
    this.stored.delete(slot);
  }
}
