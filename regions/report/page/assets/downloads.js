// The chosen division as a file.

/** Only letters, digits and dashes, which need no quotes in a command. */
function fileName(view, suffix) {
  const name = ["point", "edited"].includes(view.kind) ? view.division : view.label;
  const words = name.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["division"];
  return `${words.join("-")}.${suffix}`;
}

function download(view, suffix, type, text) {
  const address = URL.createObjectURL(new Blob([text], { type }));
  element("a", { href: address, download: fileName(view, suffix) }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

function downloadCsv({ ids }, view) {
  const rows = ids.map((id, area) => `${csvCell(id)},${csvCell(view.names[view.labels[area]])}\n`);
  download(view, "csv", "text/csv", `id,region\n${rows.join("")}`);
}

/** Each area's GeoJSON geometry, from payload._geometries. */
function geometries({ areas, parts, ends, lon, lat, step, degree }) {
  const corner = (k) => [lon[k], lat[k]].map((steps) => (steps * step) / degree);
  const found = [];
  if (!parts) {
    areas.forEach((area, k) => (found[area] = { type: "Point", coordinates: corner(k) }));
    return found;
  }
  const polygons = Array.from(areas, () => []);
  parts.forEach((part, ring) => {
    const start = ends[ring - 1] ?? 0;
    polygons[part].push(Array.from({ length: ends[ring] - start }, (_, k) => corner(start + k)));
  });
  areas.forEach((area, k) => (found[area] ??= { type: "MultiPolygon", coordinates: [] }).coordinates.push(polygons[k]));
  return found.map((all) => (all.coordinates.length > 1 ? all : { type: "Polygon", coordinates: all.coordinates[0] }));
}

async function downloadGeojson({ ids, names, population, credit, synthetic }, view) {
  const shapes = geometries(await unpack("geometries"));
  const features = ids.map((id, area) => ({
    type: "Feature",
    properties: { id, name: names[area], population: population[area], region: view.names[view.labels[area]] },
    geometry: shapes[area] ?? null,
  }));
  const collection = { type: "FeatureCollection", credit, synthetic, features };
  download(view, "geojson", "application/geo+json", JSON.stringify(collection));
}
