// The plot of travel kept against infections.

const LEAK_COLOUR = "#8e62c4";
// Round (0, 0), in pixels.
const MARKERS = {
  rival: "M0-7 7 0 0 7-7 0Z",
  like: "M0-9 2.4-3.2 8.6-2.8 3.8 1.2 5.3 7.3 0 4-5.3 7.3-3.8 1.2-8.6-2.8-2.4-3.2Z",
  isolation: "M0-6 6 5-6 5Z",
  alternative: "M0 6 6-5-6-5Z",
  plan: "M0-7 6.7-2.2 4.1 5.7-4.1 5.7-6.7-2.2Z",
  extreme: "M-4.5-4.5h9v9h-9Z",
  edited: "M-2-7h4v5h5v4h-5v5h-4v-5h-5v-4h5Z",
};
// In pixels: how near a pointer must be to a division, and the least width that has room for a plot.
const [NEAR, NARROWEST] = [40, 160];
const PLOT_HEIGHT = 290;
const PASSING = ["alternative", "plan"];

class FrontPlot {
  constructor(divisions, choose) {
    Object.assign(this, { divisions, choose, model: divisions.model, svg: byId("plot"), curve: [] });
    const { ink, muted, ...colours } = divisions.run.colours;
    this.colours = { ...colours, extreme: ink, isolation: muted, alternative: muted, plan: ink, edited: MOVED, ink };
    // The rivals and the plans crowd round the existing divisions, so only the chosen one is drawn.
    this.always = divisions.all.filter(({ kind }) => !PASSING.includes(kind));
    this.listen();
    new ResizeObserver(() => this.chosen && this.svg.clientWidth !== this.width && this.draw()).observe(this.svg);
  }

  /** Benchmarks and a sample of the front under the reader's assumptions, a few at a time to keep the page alive. */
  async leak() {
    const { divisions, model } = this;
    const { leaks, front } = divisions;
    const stride = Math.ceil(front.length / (model.size > CROWDED ? 15 : 80));
    const sample = this.always.filter(({ position }) => position >= front.length - 1 || position % stride === 0);
    const curve = [];
    let rested = performance.now();
    for (const division of model.isWhatIf(leaks) ? sample : []) {
      const { movements, infections } = model.simulate(divisions.labels(division.position), leaks);
      curve.push({ ...division, movements, infections });
      if (performance.now() - rested < 30) continue;
      await new Promise((resume) => setTimeout(resume));
      if (divisions.leaks !== leaks) return;
      rested = performance.now();
    }
    this.curve = curve;
    this.draw();
  }

  /** A division's place in pixels. */
  place(division) {
    const [[left, right, low, high], [x0, y0, x1, y1]] = [this.range, this.room];
    const across = (this.model.travelKept(division) - left) / (right - left);
    return [x0 + across * (x1 - x0), y1 - ((division.infections - low) / (high - low)) * (y1 - y0)];
  }

  draw(chosen = this.chosen, edited = this.edited) {
    Object.assign(this, { chosen, edited, width: this.svg.clientWidth });
    if (this.width < NARROWEST) return;
    const { svg, colours, curve } = this;
    const { front, leaks } = this.divisions;
    this.shown = [...this.always, PASSING.includes(chosen.kind) && chosen, edited].filter(Boolean);
    const heights = [...this.shown, ...curve].map(({ infections }) => infections);
    const [low, high] = [Math.min(...heights), largest(heights)];
    const pad = 0.08 * (high - low || high || 1);
    this.range = this.zoomed ?? [-0.04, 1.04, low - 1.4 * pad, high + pad];
    const [x0, y0, x1, y1] = (this.room = [30 + 7 * people(high).length, 4, this.width - 8, PLOT_HEIGHT - 38]);
    const line = (points, stroke, more) =>
      graphic("polyline", { points: points.map((d) => this.place(d)).join(" "), fill: "none", stroke, ...more });
    const mark = (d, style) =>
      graphic("path", { d: MARKERS[d.kind], transform: `translate(${this.place(d)})`, stroke: "#fff", ...style });
    const ring = (division, stroke) => {
      const [cx, cy] = this.place(division);
      return graphic("circle", { cx, cy, r: 10, fill: "none", stroke, "stroke-width": 2.2 });
    };
    const dots = { d: front.map((point) => `M${this.place(point)}h0`).join(""), "stroke-linecap": "round" };
    const leaky = curve.filter(({ kind }) => kind === "rival" || kind === "like");
    const inside = refill(graphic("svg", { x: x0, y: y0, width: x1 - x0, height: y1 - y0 }), [
      line(front, colours.point),
      graphic("path", { ...dots, stroke: colours.point, "stroke-width": clamp(50 / front.length ** 0.5, 2.5, 7) }),
      line(curve.filter(({ kind }) => kind === "point"), LEAK_COLOUR, { "stroke-dasharray": "2 3" }),
      ...leaky.map((division) => mark(division, { fill: "none", stroke: LEAK_COLOUR })),
      ...this.shown.slice(front.length).map((division) => mark(division, { fill: colours[division.kind] })),
      ring(chosen, colours.ink),
      this.divisions.model.isWhatIf(leaks) ? ring(chosen.leaky, LEAK_COLOUR) : "",
      ...this.names(),
      (this.band = graphic("rect", { fill: "#0002" })),
    ]);
    inside.setAttribute("viewBox", [x0, y0, x1 - x0, y1 - y0].join(" "));
    svg.setAttribute("viewBox", `0 0 ${this.width} ${PLOT_HEIGHT}`);
    refill(svg, [...this.axes(), inside]);
    this.showKey();
  }

  axes() {
    const [[left, right, low, high], [x0, y0, x1, y1]] = [this.range, this.room];
    const text = (x, y, anchor, words, more) => graphic("text", { x, y, "text-anchor": anchor, ...more }, words);
    const grid = (d) => graphic("path", { d, stroke: "#e3e7eb" });
    const exact = numberFormat({ maximumSignificantDigits: 8 });
    return [
      ...ticks(Math.max(0, left), Math.min(1, right)).flatMap((part) => {
        const x = x0 + ((part - left) / (right - left)) * (x1 - x0);
        return [grid(`M${x} ${y0}V${y1}`), text(x, y1 + 15, "middle", `${exact(100 * part)}%`)];
      }),
      ...ticks(Math.max(0, low), high).flatMap((infections) => {
        const y = this.place({ movements: 0, infections })[1];
        return [grid(`M${x0} ${y}H${x1}`), text(x0 - 6, y + 4, "end", exact(infections))];
      }),
      text((x0 + x1) / 2, y1 + 33, "middle", "Travel kept"),
      text(-(y0 + y1) / 2, 11, "middle", `New infections in ${counted(this.model.horizon, "day")}`, {
        transform: "rotate(-90)",
      }),
    ];
  }

  /** Names beside existing divisions and the two extremes, moved up where they would touch. */
  names() {
    const named = this.shown.filter(({ kind }) => kind === "rival" || kind === "extreme");
    let ceiling = Infinity;
    return named
      .sort((a, b) => a.infections - b.infections)
      .map((division) => {
        const [x, y] = this.place(division);
        const early = x < (2 * this.room[0] + this.room[2]) / 3;
        // The front rises from the closed end, so that name goes below it.
        ceiling = Math.min(y + (division.movements === 0 ? 15 : 4), ceiling - 14);
        const style = `fill:${this.colours[division.kind]};text-anchor:${early ? "start" : "end"}`;
        const words = shortened(division.label, 26);
        return graphic("text", { x: x + (early ? 10 : -12), y: ceiling, style, class: "name" }, words);
      });
  }

  showKey() {
    const entries = [
      ["rival", "◆", "Existing"],
      ["like", "★", "Like for like"],
      ["point", "●", "The front"],
      ["isolation", "▲", "Isolation"],
      ["alternative", "▼", "A rival"],
      ["plan", "⬟", this.chosen.label],
      ["edited", "✚", "Yours"],
    ].filter(([kind]) => this.shown.some((division) => division.kind === kind));
    if (this.curve.length) entries.push(["leaky", "┈", "What if"]);
    const sign = (kind, symbol) => element("span", { style: `color:${this.colours[kind] ?? LEAK_COLOUR}` }, symbol);
    const entry = ([kind, symbol, words]) => element("span", {}, sign(kind, symbol), ` ${words}`);
    refill(byId("plot-key"), entries.map(entry));
  }

  listen() {
    const { svg } = this;
    const at = ({ clientX, clientY }, box = svg.getBoundingClientRect()) => [clientX - box.left, clientY - box.top];
    const nearest = (event) => {
      const [x, y] = at(event);
      // The larger marks win from the front's points that lie under them.
      const nearness = this.shown.map((division) => {
        const [across, down] = this.place(division);
        return 4 * (division.kind !== "point") - Math.hypot(across - x, down - y);
      });
      const best = ranking(nearness)[0];
      return nearness[best] > -NEAR ? this.shown[best] : null;
    };
    let from = null;
    const band = (event) => {
      const box = from && widen([...from, ...from], ...at(event));
      return box && box[2] - box[0] > 10 && box[3] - box[1] > 10 ? box : null;
    };
    svg.onpointerdown = (event) => (from = event.pointerType === "mouse" ? at(event) : null);
    svg.onpointermove = (event) => {
      const [[x, y, right, bottom], found] = [(event.buttons && band(event)) || [0, 0, 0, 0], nearest(event)];
      filled(this.band, { x, y, width: right - x, height: bottom - y }, []);
      const lines = found && !event.buttons && [found.label, ...gist(this.model, found)];
      showTip(byId("plot-tip"), lines, event);
    };
    svg.onpointerleave = () => showTip(byId("plot-tip"));
    svg.onpointerup = (event) => {
      const [box, found] = [band(event), nearest(event)];
      from = null;
      if (box) this.zoomTo(box);
      else if (found && found.division !== this.chosen.division) this.choose(found);
    };
    svg.ondblclick = () => this.zoomTo(null);
  }

  zoomTo(box) {
    const [[left, right, low, high], [x0, y0, x1, y1]] = [this.range, this.room];
    const across = (x) => left + ((x - x0) / (x1 - x0)) * (right - left);
    const up = (y) => low + ((y1 - y) / (y1 - y0)) * (high - low);
    this.zoomed = box && [across(box[0]), across(box[2]), up(box[3]), up(box[1])];
    this.draw();
  }
}

/** About five round numbers from `low` to `high`. */
function ticks(low, high) {
  if (!(high > low)) return [];
  const power = 10 ** Math.floor(Math.log10((high - low) / 6));
  const step = power * [1, 2, 5, 10].find((multiple) => (high - low) / (multiple * power) <= 6.01);
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, k) => (first + k) * step + 0);
}
