// The tables, and the sentences beside them.

const rowHead = (...content) => element("th", { scope: "row" }, ...content);
const few = (count) => (count < 9.95 && count >= 0.05 ? count.toFixed(1) : whole(count));
const cell = (text, kind = "") => element("td", { class: kind }, text);

/** A division in a few words. */
function gist(model, division) {
  return [
    counted(division.regions, "region"),
    `${percent(model.travelKept(division))} of travel`,
    `${people(division.infections)} infections`,
    ...(division.border_km === null ? [] : [`${kilometres(division.border_km)} of border`]),
  ];
}

/** The chosen division beside the one that it is compared with, if any. */
function showFigures(model, chosen, other) {
  const views = other ? [chosen, other] : [chosen];
  const row = (title, value, format, { kind = "", change = true } = {}) => {
    const values = views.map(value);
    const cells = values.map((number) => cell(number === null ? "–" : format(number)));
    if (other) cells.push(cell(change && values[1] > 0 ? signedPercent(values[0] / values[1] - 1) : ""));
    return element("tr", { class: kind }, rowHead(title), ...cells);
  };
  const heads = ["Figure", ...views.map(({ label }) => label), ...(other ? ["Change"] : [])];
  refill(byId("figures").tHead, [element("tr", {}, ...heads.map((text) => element("th", { scope: "col" }, text)))]);
  const plain = [
    row("Plain infections", (view) => sum(view.strict.infected), people),
    row("Plain travel", (view) => model.plainTravelKept(view.strict), percent),
  ];
  refill(byId("figures").tBodies[0], [
    row("Infections", (view) => view.infections, people),
    row("Travel kept", (view) => model.travelKept(view), percent),
    ...(model.isWeighted ? plain : []),
    row("Regions", (view) => view.regions, whole, { change: false }),
    row("Border", (view) => view.border_km, kilometres, { kind: "measured" }),
    row("Worst-off region keeps", (view) => view.least_region_travel, percent, { change: false }),
    row("People cut off", (view) => view.people_cut_off, whole, { change: false }),
    row("Least roundness", (view) => view.least_roundness, (x) => x.toFixed(2), { kind: "measured", change: false }),
    row("Highest reproduction number", (view) => view.reproduction_number, (r) => r.toFixed(2), { change: false }),
    row("Infections, what if", (view) => view.leaky.infections, people, { kind: "leaky" }),
    row("Travel kept, what if", (view) => model.travelKept(view.leaky), percent, { kind: "leaky" }),
  ]);
}

/** Where a division stands: the weights that pick it if it is on the front, and else its distance to the front. */
function showStanding(divisions, view, choose) {
  const better = divisions.betterThan(view);
  let parts;
  if (view.gammas) {
    const [low, high] = view.gammas;
    const worth = high === null ? `${rough(low)} or more` : `${rough(low)} to ${rough(high)}`;
    parts = [`The best on the front if one infection weighs as much as ${worth} movements (γ).`];
  } else if (view.kind === "point") {
    parts = ["On the front, though no fixed weight (γ) for an infection picks it."];
  } else {
    const [fewer, more] = [better[0], better.at(-1)];
    const offers = [
      [fewer, 1 - fewer?.infections / view.infections, "fewer infections", " at this travel"],
      [more, more?.movements / view.movements - 1, "more travel", " at these infections"],
    ].filter(([, part]) => part > 1e-6 && part < Infinity);
    parts = offers.flatMap(([point, part, gain, terms], k) => [
      k ? ", or " : "Distance to the front: ",
      linkButton(`${wholePercent(part)} ${gain}`, () => choose(point)),
      terms,
    ]);
    parts.push(offers.length ? "." : "Distance to the front: none. No division on it is better.");
  }
  refill(byId("standing"), parts);
}

/** The first `most` regions in the chosen order, and one row for the rest. `visit(region)` shows one on the map. */
function showRegions(divisions, view, most, visit) {
  const { country, model } = divisions;
  const { labels, strict, leaky } = view;
  const members = view.titles.map(() => []);
  for (const area of divisions.byPopulation) members[labels[area]].push(area);
  const scores = compactness(country, labels);
  const row = (head, inside, score) => {
    const total = (values) => inside.reduce((sofar, area) => sofar + values[area], 0);
    const [population, outflow, infected] = [country.population, model.outflow, strict.infected].map(total);
    return element(
      "tr",
      {},
      head,
      cell(inside.slice(0, 3).map((area) => country.names[area]).join("; "), "words minor"),
      cell(whole(inside.length), "minor"),
      cell(whole(population)),
      cell(share(total(strict.kept), outflow)),
      cell(few(infected)),
      cell(few(perHundredThousand(infected, population)), "minor"),
      cell(score?.toFixed(2) ?? "", "measured"),
      cell(share(total(leaky.kept), outflow), "leaky"),
      cell(few(total(leaky.infected)), "leaky"),
    );
  };
  const head = (k) => {
    const name = element(visit ? "button" : "span", { class: "link" }, swatch(view.colours[k]), view.titles[k]);
    return rowHead(Object.assign(name, { onclick: () => visit?.(k) }));
  };
  const by = byId("order").value;
  const order = ranking(
    by === "least travel kept"
      ? regionTravel(labels, strict.kept, model.outflow).map((part) => -part)
      : totals(labels, by === "population" ? country.population : strict.infected),
  );
  const rows = order.slice(0, most).map((k) => row(head(k), members[k], scores?.[k]));
  const rest = new Set(order.slice(most));
  if (rest.size) {
    const inside = divisions.byPopulation.filter((area) => rest.has(labels[area]));
    rows.push(row(rowHead(counted(rest.size, "other region")), inside));
  }
  refill(byId("regions").tBodies[0], rows);
  byId("regions-heading").textContent = `${view.label}: its regions, by ${by}`;
  byId("more").hidden = !rest.size;
  byId("more").textContent = `Show more regions (${whole(rest.size)} left)`;
}

function showLeakyBenchmarks(divisions) {
  const { model, leaks } = divisions;
  for (const row of byId("benchmarks").tBodies[0].rows) {
    const leaky = model.simulate(divisions.labels(Number(row.dataset.division)), leaks);
    const [infections, travel] = row.querySelectorAll(".leaky");
    infections.textContent = people(leaky.infections);
    travel.textContent = percent(model.travelKept(leaky));
  }
}
