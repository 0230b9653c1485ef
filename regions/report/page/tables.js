// The tables. A `view` is a division with its labels, region names, colours and simulations; see Report.view.

const swatch = (background, kind = "") =>
  element("span", { class: `swatch ${kind}`, style: `background:${background}` });
const rowHead = (...content) => element("th", { scope: "row" }, ...content);
const few = (count) => (count < 9.95 && count >= 0.05 ? count.toFixed(1) : whole(count));
const cell = (text, kind = "") => element("td", { class: kind }, text);

/** The chosen division beside the one that it is compared with, if any. */
function showFigures(model, chosen, other, compliance) {
  const views = other ? [chosen, other] : [chosen];
  const row = (title, value, format, { kind = "", change = true } = {}) => {
    const values = views.map(value);
    const cells = values.map((number) => cell(format(number)));
    if (other) cells.push(cell(change && values[1] > 0 ? signedPercent(values[0] / values[1] - 1) : ""));
    return element("tr", { class: kind }, rowHead(title), ...cells);
  };
  const level = `${rough(100 * (1 - compliance))}% leak`;
  const heads = ["Figure", ...views.map(({ label }) => label), ...(other ? ["Relative change"] : [])];
  refill(byId("figures").tHead, [element("tr", {}, ...heads.map((text) => element("th", { scope: "col" }, text)))]);
  refill(byId("figures").tBodies[0], [
    row("Regions", (view) => view.regions, whole, { change: false }),
    row("Travel kept", (view) => model.travelKept(view), percent),
    row("New infections", (view) => view.infections, people),
    row(`Travel kept, ${level}`, (view) => model.travelKept(view.leaky), percent, { kind: "leaky" }),
    row(`Infections, ${level}`, (view) => view.leaky.infections, people, { kind: "leaky" }),
    row("Highest reproduction number", (view) => view.reproduction_number, (r) => r.toFixed(2), { change: false }),
  ]);
  const [low, high] = chosen.gammas ?? [];
  const worth = high === null ? `${rough(low)} or more` : `${rough(low)} to ${rough(high)}`;
  byId("gamma").textContent = chosen.gammas
    ? `The best on the front if one infection weighs as much as ${worth} movements (γ).`
    : chosen.kind === "point"
      ? "On the front, though no fixed weight (γ) for an infection picks it."
      : "A benchmark, not a result of the search.";
}

/** The first `most` regions in the chosen order, and one row for the rest. `emphasise(areas)` shows them on the map. */
function showRegions(areas, model, view, most, emphasise) {
  const members = view.names.map(() => []);
  for (const area of ranking(areas.population)) members[view.labels[area]].push(area);
  const row = (head, inside) => {
    const total = (values) => sum(inside.map((area) => values[area]));
    const [population, outflow, infected] = [areas.population, model.outflow, view.strict.infected].map(total);
    const node = element(
      "tr",
      {},
      head,
      cell(inside.slice(0, 3).map((area) => areas.names[area]).join("; "), "words"),
      cell(whole(inside.length), "minor"),
      cell(whole(population)),
      cell(share(total(view.strict.kept), outflow)),
      cell(few(infected)),
      cell(few(perHundredThousand(infected, population)), "minor"),
      cell(share(total(view.leaky.kept), outflow), "leaky"),
      cell(few(total(view.leaky.infected)), "leaky"),
    );
    node.onpointerenter = () => emphasise(new Set(inside));
    node.onpointerleave = () => emphasise(null);
    return node;
  };
  const by = byId("order").value;
  const order = ranking(totals(view.labels, by === "population" ? areas.population : view.strict.infected));
  const rows = order.slice(0, most).map((k) => row(rowHead(swatch(view.colours[k]), view.names[k]), members[k]));
  const rest = order.slice(most);
  if (rest.length) {
    const inside = rest.flatMap((k) => members[k]).sort((a, b) => areas.population[b] - areas.population[a]);
    rows.push(row(rowHead(counted(rest.length, "other region")), inside));
  }
  refill(byId("regions").tBodies[0], rows);
  byId("regions-heading").textContent = `${view.label}: its regions, by ${by}`;
  byId("more").hidden = !rest.length;
  byId("more").textContent = `Show more regions (${whole(rest.length)} left)`;
}

function showLeakyBenchmarks(model, compliance) {
  for (const row of byId("benchmarks").tBodies[0].rows) {
    const leaky = model.simulate(model.labels(Number(row.dataset.division)), compliance);
    const [travel, infections] = row.querySelectorAll(".leaky");
    travel.textContent = percent(model.travelKept(leaky));
    infections.textContent = people(leaky.infections);
  }
}
