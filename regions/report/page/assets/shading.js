// Maps shaded by a value: reported beside estimated cases, and who gains from a division. See maps/shaded.py.

// Changes smaller than these are not counted: in the share of an area's trips, and in that of its infections.
const [TRAVEL_NOTICED, INFECTIONS_NOTICED] = [0.1, 0.1];

/** `fills` for values on a ramp of colours from `low` to `high`, and its `key`. */
function shade(values, ramp, low, high, ...ends) {
  const step = (value) => Math.round((ramp.length - 1) * clamp((value - low) / (high - low || 1), 0, 1));
  const key = element("span", {}, ends[0], swatch(`linear-gradient(to right,${ramp})`, "ramp"), ends[1]);
  return { fills: Array.from(values, (value) => ramp[step(value)]), key };
}

/** One of a pair of maps, with its key and a tooltip. */
class ShadedMap {
  constructor(id, geometry, divisions) {
    this.map = new MapCanvas(byId(id), geometry, divisions.run.colours);
    const { canvas } = this.map;
    const tip = canvas.parentNode.appendChild(element("div", { class: "tip", hidden: "" }));
    canvas.onpointermove = canvas.onpointerdown = (event) => {
      const area = this.values ? this.map.areaAt(event) : -1;
      showTip(tip, area >= 0 && [divisions.areaLabel(area), this.format(this.values[area])], event);
    };
    canvas.onpointerleave = (event) => event.pointerType === "mouse" && showTip(tip);
  }

  show(values, format, { fills, key }, labels) {
    Object.assign(this, { values, format });
    this.map.draw({ fills, labels });
    refill(this.map.canvas.nextElementSibling, [key]);
  }
}

function showIncidence(geometry, divisions) {
  const { incidence, colours } = divisions.run;
  byId("incidence").hidden = false;
  ["reported", "estimated"].forEach((id, k) => {
    const shaded = shade(incidence.rates[k], colours.ramp, 0, incidence.top, "0", `${people(incidence.top)} or more`);
    byId(id).previousElementSibling.textContent = incidence.titles[k];
    new ShadedMap(id, geometry, divisions).show(incidence.rates[k], people, shaded);
  });
}

class Changes {
  constructor(geometry, divisions) {
    this.divisions = divisions;
    this.maps = geometry && ["travel-change", "infections-change"].map((id) => new ShadedMap(id, geometry, divisions));
  }

  show(chosen, other) {
    byId("changes").hidden = !other || other.position === chosen.position;
    if (byId("changes").hidden) return;
    const { country, model, run } = this.divisions;
    const [now, before] = [chosen.strict, other.strict];
    const trips = model.outflow.map((made, a) => (made > 0 ? (100 * (now.kept[a] - before.kept[a])) / made : 0));
    const cases = country.population.map((count, a) => perHundredThousand(now.infected[a] - before.infected[a], count));
    const living = (wanted) => whole(sum(country.population.filter((_, area) => wanted(area))));
    // Less than one infection is no change, whatever its share.
    const shift = (a) => (now.infected[a] - before.infected[a]) / Math.max(before.infected[a], 1 / INFECTIONS_NOTICED);
    byId("changes-summary").textContent =
      `${chosen.label}, compared with ${other.label}. ${living((a) => now.kept[a] < before.kept[a] * (1 - 1e-9))} ` +
      `people keep less travel. ${living((a) => trips[a] < -100 * TRAVEL_NOTICED)} people live ` +
      `in areas that lose over a tenth of their normal trips, and ${living((a) => trips[a] > 100 * TRAVEL_NOTICED)} ` +
      `in areas that gain as much. Infections fall by over a tenth for ` +
      `${living((a) => shift(a) < -INFECTIONS_NOTICED)} people, and rise for ` +
      `${living((a) => shift(a) > INFECTIONS_NOTICED)}.`;
    showLosing(this.divisions, chosen, other);
    if (!this.maps) return;
    const sizes = cases.map(Math.abs).sort();
    const reach = Math.max(sizes[Math.round(run.reach.within * (sizes.length - 1))], sizes.at(-1) / 10);
    const words = (value) => (value ? `${people(Math.abs(value))} ${value < 0 ? "fewer" : "more"}` : "the same");
    [
      [trips, run.colours.travel, 100 * run.reach.travel],
      [cases, run.colours.infections, Number(reach.toPrecision(2)) || 1],
    ].forEach(([values, ramp, end], k) => {
      this.maps[k].show(values, words, shade(values, ramp, -end, end, words(-end), words(end)), chosen.labels);
    });
  }
}
