// The map, from coordinates that are already projected.

class AreaMap {
  /** `describe(area)` gives the lines of an area's tooltip. */
  constructor(map, describe) {
    Object.assign(this, { map, describe, svg: byId("map"), zoom: 1, centre: map.size.map((side) => side / 2) });
    const at = (area) => ({ cx: map.points[2 * area], cy: map.points[2 * area + 1] });
    this.areas = map.rings
      ? this.outlines().map((d) => graphic("path", { d }))
      : map.radii.map((r, area) => graphic("circle", { ...at(area), r }));
    this.areas.forEach((shape, area) => (shape.dataset.area = area));
    const insets = [];
    for (let k = 0; k < map.insets.length; k += 4) {
      const [left, bottom, right, top] = map.insets.slice(k, k + 4);
      insets.push(graphic("rect", { x: left, y: top, width: right - left, height: bottom - top }));
    }
    const visible = ranking(map.bubbles).filter((area) => map.bubbles[area] > 5);
    this.svg.append(
      refill(graphic("g", { id: "areas", "stroke-width": Math.min(0.8, 12 / this.areas.length ** 0.5) }), this.areas),
      graphic("g", { id: "insets" }, ...insets),
      graphic("path", { id: "coast", d: this.sides((first, second) => second < 0) }),
      refill(graphic("g", { id: "bubbles" }), visible.map((a) => graphic("circle", { ...at(a), r: map.bubbles[a] }))),
      graphic("path", { id: "borders" }),
      graphic("path", { id: "other-borders" }),
      graphic("g", { id: "marked" }),
    );
    this.listen();
    this.look();
  }

  outlines() {
    const { corners, lengths, areas } = this.map.rings;
    const paths = this.map.bubbles.map(() => "");
    let start = 0;
    lengths.forEach((length, ring) => {
      paths[areas[ring]] += `M${corners.slice(start, (start += 2 * length)).join(" ")}Z`;
    });
    return paths;
  }

  /** A path of the polygons' sides that `wanted(first, second)` picks by the areas on either hand. */
  sides(wanted) {
    const { ends, first = [], second } = this.map.edges ?? {};
    let path = "";
    for (let k = 0; k < first.length; k++) {
      if (wanted(first[k], second[k])) path += `M${ends.slice(4 * k, 4 * k + 4).join(" ")}`;
    }
    return path;
  }

  /** `fills` has a colour per area; `others` are the labels of a division to draw on top, or null. */
  draw(fills, labels, others, outbreak) {
    const between = (of) => (of ? this.sides((first, second) => second >= 0 && of[first] !== of[second]) : "");
    this.areas.forEach((shape, area) => {
      if (shape.getAttribute("fill") !== fills[area]) shape.setAttribute("fill", fills[area]);
    });
    const width = Math.min(1.5, Math.max(0.4, 3.3 / (largest(labels) + 1) ** 0.25));
    filled(byId("borders"), { d: between(labels), "stroke-width": width }, []);
    byId("other-borders").setAttribute("d", between(others));
    byId("bubbles").style.display = outbreak ? "" : "none";
    byId("tip").hidden = true;
    this.emphasise(null);
  }

  /** Dim all but a set of areas, or none for null. */
  emphasise(wanted) {
    this.areas.forEach((shape, area) => shape.classList.toggle("dim", Boolean(wanted && !wanted.has(area))));
  }

  /** Outline one area, or none for -1. */
  mark(area) {
    refill(byId("marked"), area < 0 ? [] : [this.areas[area].cloneNode()]);
  }

  reveal(area) {
    this.mark(area);
    if (area >= 0) this.centre = this.map.points.slice(2 * area, 2 * area + 2);
    this.look();
  }

  look(factor = 1) {
    this.zoom = Math.min(32, Math.max(1, this.zoom * factor));
    const view = this.map.size.map((side) => side / this.zoom);
    this.centre = this.centre.map((at, k) => Math.min(this.map.size[k] - view[k] / 2, Math.max(view[k] / 2, at)));
    this.svg.setAttribute("viewBox", [...this.centre.map((at, k) => at - view[k] / 2), ...view].join(" "));
    this.svg.classList.toggle("zoomed", this.zoom > 1);
    this.svg.tabIndex = this.zoom > 1 ? 0 : -1;
  }

  /** Move the view by so many pixels. */
  pan(...shift) {
    const scale = this.svg.getScreenCTM().a;
    this.centre = this.centre.map((at, k) => at + shift[k] / scale);
    this.look();
  }

  point(event) {
    const [tip, frame] = [byId("tip"), byId("frame").getBoundingClientRect()];
    const area = Number(event.target.dataset.area ?? -1);
    this.mark(area);
    tip.hidden = area < 0;
    if (area < 0) return;
    tip.textContent = this.describe(area).join("\n");
    const [x, y] = [event.clientX - frame.left, event.clientY - frame.top];
    tip.style.left = `${Math.max(0, Math.min(x - tip.offsetWidth / 2, frame.width - tip.offsetWidth))}px`;
    tip.style.top = `${y > tip.offsetHeight + 16 ? y - tip.offsetHeight - 16 : y + 24}px`;
  }

  listen() {
    let last;
    this.svg.onpointerdown = (event) => this.point((last = event));
    this.svg.onpointermove = (event) => {
      if (event.buttons && last) this.pan(last.clientX - event.clientX, last.clientY - event.clientY);
      this.point((last = event));
    };
    // A finger leaves as soon as it lifts, and its tooltip should stay.
    this.svg.onpointerleave = (event) => event.pointerType === "mouse" && this.point(event);
    this.svg.ondblclick = (event) => {
      const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(this.svg.getScreenCTM().inverse());
      this.centre = [x, y];
      this.look(2);
    };
    this.svg.onkeydown = (event) => {
      const step = { ArrowLeft: [-60, 0], ArrowRight: [60, 0], ArrowUp: [0, -60], ArrowDown: [0, 60] }[event.key];
      if (step) this.pan(...step);
      if (step) event.preventDefault();
    };
    byId("zoom-in").onclick = () => this.look(2);
    byId("zoom-out").onclick = () => this.look(0.5);
  }
}
