// A division file that the reader loads: a table with the columns `id` and `region`, and a row for each area.

/** The division's `labels` and region `names`, and `notes` on how the file was read. Throws a FileFault. */
function readDivision(text, divisions) {
  const [header, ...rows] = csvRows(text);
  if (!header) throw new FileFault("It is empty; give a CSV file with the columns id and region.");
  const columns = ["id", "region"].map((name) => columnOf(header.cells, name));
  const { ids } = divisions.country;
  const locate = areaLocator(ids);
  const regions = ids.map(() => "");
  const rowOf = new Map();
  const respelt = [];
  for (const { cells, number } of rows) {
    const refuse = (words) => {
      throw new FileFault(`Row ${number} ${words}.`);
    };
    if (cells.slice(header.cells.length).some(Boolean)) {
      refuse("has more cells than the first row; put a name with a comma in quotation marks");
    }
    const [id, region] = columns.map((column) => cells[column] ?? "");
    if (!id) refuse("has no id; give it one, or remove the row");
    const area = locate(id);
    if (area < 0) refuse(`has the id ${quoted(id)}, which no area here has; correct it (an id is like ${ids[0]})`);
    const label = divisions.areaLabel(area);
    if (rowOf.has(area)) refuse(`has ${label} again, after row ${rowOf.get(area)}; keep one of the two`);
    if (!region) refuse(`has no region for ${label}; give it one`);
    if (id !== ids[area]) respelt.push(`${id} as ${ids[area]}`);
    rowOf.set(area, number);
    regions[area] = region;
  }
  const absent = [...ids.keys()].filter((area) => !rowOf.has(area)).map((area) => divisions.areaLabel(area));
  if (absent.length) throw new FileFault(`It has no row for ${listing(absent)}; give every area a row and a region.`);

  const names = [...new Set(regions)];
  const numbers = new Map(names.map((name, label) => [name, label]));
  const unused = header.cells.filter((name, column) => name && !columns.includes(column));
  const alike = alikeNames(names);
  const notes = [
    unused.length && `Columns not used: ${listing(unused.map(quoted))}.`,
    respelt.length && `Ids were read without regard to case and leading zeros: ${listing(respelt)}.`,
    alike.length && `Read as different regions: ${listing(alike)}. If they are one, spell them alike.`,
  ];
  return { labels: regions.map((name) => numbers.get(name)), names, notes: notes.filter(Boolean) };
}

const quoted = (text) => `“${shortened(text, 40)}”`;

function columnOf(header, name) {
  const found = [...header.keys()].filter((column) => header[column].toLowerCase() === name);
  if (found.length > 1) throw new FileFault(`It has ${found.length} columns called ${name}; keep one.`);
  if (found.length) return found[0];
  const remedy = "give a CSV file whose first row names the columns id and region";
  throw new FileFault(`It has no column ${name}, only ${listing(header.map(quoted))}; ${remedy}.`);
}

/** A function from an id to its area, or -1. Spreadsheets drop leading zeros, which is no matter if one area fits. */
function areaLocator(ids) {
  const loosely = (id) => id.toLowerCase().replace(/^0+(?=\d)/, "");
  const exact = new Map(ids.map((id, area) => [id, area]));
  const loose = new Map();
  ids.forEach((id, area) => loose.set(loosely(id), loose.has(loosely(id)) ? -1 : area));
  return (id) => exact.get(id) ?? loose.get(loosely(id)) ?? -1;
}

/** Pairs of names that differ only in case, accents or punctuation, and so may be slips. */
function alikeNames(names) {
  const firsts = new Map();
  const pairs = [];
  for (const name of names) {
    const plain = plainWords(name).join(" ");
    if (plain && firsts.has(plain)) pairs.push(`${quoted(firsts.get(plain))} and ${quoted(name)}`);
    else firsts.set(plain, name);
  }
  return pairs;
}
