// The chosen division as a file. `cells` are names as write_table puts them in a CSV file.

function download(view, suffix, type, text) {
  const address = URL.createObjectURL(new Blob([text], { type }));
  const stem = (view.kind === "point" ? view.division : view.label).replace(/[^\p{L}\p{N}]+/gu, "-").toLowerCase();
  element("a", { href: address, download: `${stem}.${suffix}` }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

function downloadCsv({ areas }, view) {
  const rows = areas.cells.map((id, area) => `${id},${(view.cells ?? view.names)[view.labels[area]]}\n`);
  download(view, "csv", "text/csv", `id,region\n${rows.join("")}`);
}

async function downloadGeojson({ areas, credit, synthetic }, view) {
  const features = (await unpack("geometries").json()).map((geometry, area) => ({
    type: "Feature",
    properties: {
      id: areas.ids[area],
      name: areas.names[area],
      population: areas.population[area],
      region: view.names[view.labels[area]],
    },
    geometry,
  }));
  const collection = { type: "FeatureCollection", credit, synthetic, features };
  download(view, "geojson", "application/geo+json", JSON.stringify(collection));
}
