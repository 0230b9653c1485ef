// The Pareto plot.

const LEAK_COLOUR = "#8e62c4";
const MOST_LEAKY_POINTS = 80;
// Plotly reads tags and entities in its texts.
const plain = (text) => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");

class FrontPlot {
  constructor(data, model, choose) {
    Object.assign(this, { data, model, choose, node: byId("plot"), curves: new Map() });
    this.all = data.divisions.map((division, position) => ({ ...division, position }));
  }

  /** The benchmarks and a sample of the front with leaky borders, a few at a time so that the page stays alive. */
  async leak(compliance) {
    if (compliance === 1 || this.curves.has(compliance)) return;
    this.curves.set(compliance, []);
    const count = this.all.filter(({ kind }) => kind === "point").length;
    const stride = Math.ceil(count / MOST_LEAKY_POINTS);
    const curve = [];
    let rested = performance.now();
    for (const division of this.all.filter(({ position }) => position >= count - 1 || position % stride === 0)) {
      const { movements, infections } = this.model.simulate(this.model.labels(division.position), compliance);
      curve.push({ ...division, movements, infections, label: `${division.label}, leaky` });
      if (performance.now() - rested < 30) continue;
      await new Promise((resume) => setTimeout(resume));
      rested = performance.now();
    }
    this.curves.set(compliance, curve);
  }

  trace(divisions, name, style) {
    return {
      name,
      mode: "markers",
      showlegend: Boolean(name) && divisions.length > 0,
      x: divisions.map((division) => this.model.travelKept(division)),
      y: divisions.map(({ infections }) => infections),
      customdata: divisions.map(({ position }) => position),
      hoverinfo: "text",
      hovertext: divisions.map(
        (d) =>
          `<b>${plain(d.label)}</b><br>${counted(d.regions, "region")}<br>` +
          `${percent(this.model.travelKept(d))} of travel<br>${people(d.infections)} infections`,
      ),
      ...style,
    };
  }

  /** Names beside existing divisions and the two extremes, moved up where they would touch. */
  annotations() {
    const { red, ink } = this.data.colours;
    const heights = this.all.map(({ infections }) => infections);
    const perPixel = (largest(heights) - Math.min(...heights)) / 250 || 1;
    const named = this.all.filter(({ kind }) => kind === "rival" || kind === "extreme");
    let floor = -Infinity;
    return named
      .sort((a, b) => a.infections - b.infections)
      .map((division) => {
        const [x, y] = [this.model.travelKept(division), division.infections];
        // The front rises from the closed end, so that name goes below it.
        floor = Math.max(y / perPixel + (x === 0 ? -13 : 12), floor + 14);
        const text = plain(division.label.length > 26 ? `${division.label.slice(0, 25)}…` : division.label);
        const font = { size: 12, color: division.kind === "rival" ? red : ink };
        const xanchor = x < 0.3 ? "left" : "right";
        return { x, y, text, font, xanchor, yshift: floor - y / perPixel, showarrow: false };
      });
  }

  async draw({ position, leaky }, compliance) {
    const { blue, red, ink, muted, grid } = this.data.colours;
    const of = (kind, divisions = this.all) => divisions.filter((division) => division.kind === kind);
    const leaks = this.curves.get(compliance) ?? [];
    const chosen = [this.all[position], ...(compliance < 1 ? [{ ...this.all[position], ...leaky }] : [])];
    const size = Math.min(7, Math.max(3, 55 / of("point").length ** 0.5));
    const marker = (symbol, color, side = 11) => ({ marker: { symbol, color, size: side } });
    const traces = [
      this.trace(of("point"), "Front", { mode: "lines+markers", line: { width: 1 }, ...marker("circle", blue, size) }),
      this.trace(of("rival"), "Existing", marker("diamond", red)),
      this.trace(of("isolation"), "Isolation", marker("triangle-up", muted, 10)),
      this.trace(of("extreme"), "", marker("square", ink, 9)),
      this.trace(of("point", leaks), "Leaky", { mode: "lines", line: { color: LEAK_COLOUR, width: 1.5, dash: "dot" } }),
      this.trace(of("rival", leaks), "", marker("diamond-open", LEAK_COLOUR)),
      this.trace(chosen, "Chosen", {
        hoverinfo: "skip",
        marker: { symbol: "circle-open", size: 18, color: [ink, LEAK_COLOUR], line: { width: 2.5 } },
      }),
    ];
    const touch = matchMedia("(pointer: coarse)").matches;
    const axis = { gridcolor: grid, linecolor: muted, zeroline: false, automargin: true, fixedrange: touch };
    const days = counted(this.model.horizon, "day");
    const layout = {
      margin: { l: 10, r: 10, t: 30, b: 10 },
      font: { family: getComputedStyle(document.body).fontFamily, color: muted, size: 12 },
      xaxis: { ...axis, range: [-0.04, 1.04], tickformat: "~%", title: { text: "Travel kept", standoff: 6 } },
      yaxis: { ...axis, tickformat: ",~r", title: { text: `New infections in ${days}`, standoff: 8 } },
      legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", itemclick: false, itemdoubleclick: false },
      annotations: this.annotations(),
      hovermode: "closest",
      hoverdistance: 40,
      hoverlabel: { bgcolor: ink, bordercolor: ink, font: { color: "#fff" }, align: "left" },
      dragmode: touch ? false : "zoom",
      uirevision: "kept",
    };
    const first = !this.node.data;
    await Plotly.react(this.node, traces, layout, { responsive: true, displayModeBar: false });
    if (!first) return;
    this.node.on("plotly_click", ({ points }) => this.choose(points[0].customdata));
    this.node.on("plotly_afterplot", () => this.scalable());
    this.scalable();
  }

  scalable() {
    for (const svg of this.node.querySelectorAll(".main-svg")) {
      const [width, height] = [svg.getAttribute("width"), svg.getAttribute("height")];
      svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
      this.node.style.setProperty("--shape", `${width} / ${height}`);
    }
  }
}
