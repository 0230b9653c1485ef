// Find an area by its name or id, however that is spelt.

const MOST_SUGGESTIONS = 8;
// Letters that are no plain letter with an accent.
const PLAIN_LETTERS = { ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ð: "d", þ: "th", ı: "i" };

/** The words of a text, without case, accents and punctuation. */
function plainWords(text) {
  const letters = text.normalize("NFKD").toLowerCase().replace(/[\u0300-\u036f'’]/g, "");
  return [...letters].map((letter) => PLAIN_LETTERS[letter] ?? letter).join("").match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
}

const plainSpelling = (text) => plainWords(text).join("");

class Finder {
  /** `reach(area)` is told of the one area that the text means, or -1. */
  constructor(divisions, reach) {
    Object.assign(this, { divisions, reach, matches: [] });
    byId("find").oninput = () => this.search();
  }

  spellings(area) {
    const { ids, names } = this.divisions.country;
    const label = this.divisions.areaLabel(area);
    // München is also written Muenchen.
    const forms = [names[area], names[area].replace(/[äöü]/gi, "$&e")];
    return {
      exact: [ids[area].toLowerCase(), label.toLowerCase()],
      name: names[area].toLowerCase(),
      plain: [...forms, ids[area]].map(plainSpelling),
      // Cook County, of "Cook County, Illinois".
      first: forms.map((form) => plainSpelling(form.split(/[,(]/)[0])),
      words: [...forms, ids[area]].flatMap(plainWords),
    };
  }

  /** The areas that fit a text best, the most populous first. */
  matching(text) {
    const { country, byPopulation } = this.divisions;
    this.index ??= country.ids.map((_, area) => this.spellings(area));
    const words = plainWords(text);
    const joined = words.join("");
    const exactly = [({ exact }) => exact.includes(text), ({ name }) => name === text];
    const loosely = [
      ({ plain }) => plain.includes(joined),
      ({ first }) => first.includes(joined),
      (area) => words.every((word) => area.words.includes(word)),
      (area) => words.every((word) => area.words.some((own) => own.startsWith(word))),
      ({ plain }) => plain.some((form) => form.includes(joined)),
    ];
    for (const fits of joined ? [...exactly, ...loosely] : exactly) {
      const found = byPopulation.filter((area) => fits(this.index[area]));
      if (found.length) return found;
    }
    return [];
  }

  search() {
    const text = byId("find").value.trim().toLowerCase();
    this.matches = text ? this.matching(text) : [];
    // Of several areas, none is guessed.
    this.reach(this.matches.length === 1 ? this.matches[0] : -1);
  }

  /** What to show while no area is found. */
  advice() {
    const { matches, divisions } = this;
    if (!byId("find").value.trim()) return [];
    if (!matches.length) return ["No area has that name or id. Try a part of the name."];
    const choice = (area) =>
      linkButton(divisions.areaLabel(area), () => {
        byId("find").value = divisions.areaLabel(area);
        byId("find").focus();
        this.search();
      });
    const which = matches.length > MOST_SUGGESTIONS ? "Type more, or choose one of the largest:" : "Choose one:";
    const choices = element("div", { class: "choices" }, ...matches.slice(0, MOST_SUGGESTIONS).map(choice));
    return [`${counted(matches.length, "area")} match. ${which}`, choices];
  }
}
