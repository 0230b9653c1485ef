// CSV text, as regions/io/output.py writes it and as spreadsheets save it.

/** A fault in the reader's file. Its message says what to do. */
class FileFault extends Error {}

// A spreadsheet would run this as a formula, so it gets an apostrophe before it.
const FORMULA = /^'*\s*[=+\-@]/;

function csvCell(text) {
  const safe = FORMULA.test(text) ? `'${text}` : text;
  return /[",;|\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

function csvText(buffer) {
  const mark = String(new Uint8Array(buffer.slice(0, 2)));
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[mark] ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(buffer);
  } catch {
    throw new FileFault("It is not text in UTF-8; save it as “CSV UTF-8”.");
  }
}

/** The rows that are not empty, each with its `cells` and the `number` that a spreadsheet gives it. */
function csvRows(text) {
  const heading = text.trimStart().split(/[\r\n]/, 1)[0];
  const mark = heading.replace(/"[^"]*"/g, "").match(/[,;|\t]/)?.[0] ?? ",";
  // A cell with quotes or without, and what ends it.
  const cell = new RegExp(`(?: *"([^"]*(?:""[^"]*)*)" *|(?! *")([^${mark}\\r\\n]*))([${mark}]|\\r\\n?|\\n|$)`, "y");
  const rows = [];
  let [cells, number] = [[], 1];
  while (cell.lastIndex < text.length || cells.length) {
    const found = cell.exec(text);
    if (!found) throw new FileFault(`Row ${number} has a quotation mark without its partner; add or remove one.`);
    const [, quoted, bare, end] = found;
    const value = (quoted?.replaceAll('""', '"') ?? bare).trim();
    cells.push(value.startsWith("'") && FORMULA.test(value) ? value.slice(1) : value);
    if (end === mark) continue;
    if (cells.some(Boolean)) rows.push({ cells, number });
    cells = [];
    number++;
  }
  return rows;
}
