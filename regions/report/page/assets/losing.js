// The plot of how many people lose how much of their travel, for the chosen division and the one it is compared with.

const LOSING_ROOM = { left: 52, top: 8, right: 540, bottom: 200 };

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
  const { left, top, right, bottom } = LOSING_ROOM;
  const x = (part) => left + part * (right - left);
  const y = (part) => bottom - part * (bottom - top);
  const text = (across, down, anchor, words, more) =>
    graphic("text", { x: across, y: down, "text-anchor": anchor, ...more }, words);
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
  refill(byId("losing"), [
    ...ticks(0, 1).flatMap((part) => [
      grid(`M${x(part)} ${top}V${bottom}M${left} ${y(part)}H${right}`),
      text(x(part), bottom + 15, "middle", `${whole(100 * part)}%`),
      text(left - 6, y(part) + 4, "end", `${whole(100 * part)}%`),
    ]),
    graphic("path", { d: `M${x(country.cutOff)} ${top}V${bottom}`, stroke: "#56616c", "stroke-dasharray": "3 3" }),
    text(x(country.cutOff) + 4, top + 12, "start", "cut off"),
    text((left + right) / 2, bottom + 33, "middle", "…in areas that lose over this share of their trips"),
    text(-(top + bottom) / 2, 11, "middle", "Share of all people…", { transform: "rotate(-90)" }),
    ...lines,
  ]);
  const entry = ([view, colour]) => element("span", {}, swatch(colour, "border"), view.label);
  refill(byId("losing-key"), curves.map(entry));
}
