// The plot of how many people lose how much of their travel, for the chosen division and the one it is compared with.
// As in rival_chart.py, places are percentages of the room between the axes.

/** Steps [x, y]: the share y of all people lives in areas that lose over the share x of their trips. */
function losingSteps(population, kept, outflow) {
  const lost = outflow.map((made, area) => (made > 0 ? Math.max(0, 1 - kept[area] / made) : 0));
  const everyone = sum(population);
  const steps = [[1, 0]];
  let above = 0;
  for (const area of ranking(lost)) {
    if (lost[area] < 1e-9) break;
    steps.push([lost[area], above / everyone]);
    above += population[area];
    steps.push([lost[area], above / everyone]);
  }
  return [...steps, [0, above / everyone]];
}

function showLosing({ country, model, run }, chosen, other) {
  const x = (part) => 100 * part;
  const y = (part) => 100 - 100 * part;
  const text = (across, down, anchor, words, more) =>
    graphic("text", { x: `${across}%`, y: `${down}%`, "text-anchor": anchor, ...more }, words);
  const grid = (d) => graphic("path", { d, stroke: "#e3e7eb" });
  const curves = [
    [other, run.colours.rival],
    [chosen, run.colours.like],
  ];
  const lines = curves.map(([view, stroke]) => {
    const steps = losingSteps(country.population, view.strict.kept, model.outflow);
    const points = steps.map(([lost, share]) => [x(lost), y(share)]).join(" ");
    return graphic("polyline", { points, fill: "none", stroke, "stroke-width": 2 });
  });
  const parts = ticks(0, 1);
  const drawing = graphic(
    "svg",
    { viewBox: "0 0 100 100", preserveAspectRatio: "none" },
    ...parts.map((part) => grid(`M${x(part)} 0V100M0 ${y(part)}H100`)),
    graphic("path", { d: `M${x(country.cutOff)} 0V100`, stroke: "#56616c", "stroke-dasharray": "3 3" }),
    ...lines,
  );
  refill(byId("losing"), [
    drawing,
    ...parts.flatMap((part) => [
      text(x(part), 100, "middle", `${whole(100 * part)}%`, { dy: 16 }),
      text(0, y(part), "end", `${whole(100 * part)}%`, { dx: -6, dy: 4 }),
    ]),
    text(x(country.cutOff), 0, "start", "cut off", { dx: 4, dy: 13, class: "name" }),
    text(50, 100, "middle", "…in areas that lose over this share of their trips", { dx: -10, dy: 34 }),
    graphic("svg", { y: "50%" }, text(0, 0, "middle", "Share of all people…", { dy: -46, transform: "rotate(-90)" })),
  ]);
  const entry = ([view, colour]) => element("span", {}, swatch(colour, "border"), view.label);
  refill(byId("losing-key"), curves.map(entry));
}
