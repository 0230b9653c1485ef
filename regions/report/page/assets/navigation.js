// Pointing at, moving and enlarging the main map, by mouse, finger or keyboard.

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
// A pointer that moves fewer pixels than this has clicked.
const CLICK = 5;

class Navigation {
  /** `on.describe(area)` gives a tooltip's lines, `on.reach(area)` follows the arrow keys and `on.press(area, event)`
   * a click or Enter; that returns whether it had a use for it. */
  constructor(map, on) {
    Object.assign(this, { map, on, canvas: map.canvas, area: -1 });
    this.listenToPointer();
    this.canvas.onkeydown = (event) => this.key(event);
    byId("zoom-in").onclick = () => this.zoom(2);
    byId("zoom-out").onclick = () => this.zoom(0.5);
  }

  look(centre, zoom) {
    this.map.look(centre, zoom);
    this.canvas.classList.toggle("zoomed", this.map.zoom > 1);
    this.map.draw();
    this.outline(this.area);
  }

  zoom(factor) {
    const { x, y } = this.map.geometry.points;
    this.look(this.area >= 0 && factor > 1 ? [x[this.area], y[this.area]] : this.map.centre, this.map.zoom * factor);
  }

  /** Fill most of the map with a box. */
  frame(box) {
    this.look(middle(box), this.map.geometry.extent / (1.5 * longest(box)));
  }

  /** Put the cursor on an area, or on none for -1, and bring it in sight. */
  reveal(area) {
    const { geometry, sight, zoom } = this.map;
    this.outline((this.area = area));
    if (area < 0) return;
    const [x, y] = geometry.place(area, sight);
    const inside = Math.min(x / sight.width, 1 - x / sight.width, y / sight.height, 1 - y / sight.height) > 0.05;
    if (!inside) this.look([geometry.points.x[area], geometry.points.y[area]], zoom);
  }

  outline(area) {
    const { geometry, sight } = this.map;
    if (!sight) return;
    const context = Object.assign(byId("cursor"), { width: sight.width, height: sight.height }).getContext("2d");
    if (area < 0) return;
    const path = geometry.sides([area], sight);
    this.map.stroke(path, "#fff", 4.5, context);
    this.map.stroke(path, "#000", 2, context);
  }

  point(event) {
    const area = event.type === "pointerleave" ? -1 : this.map.areaAt(event);
    this.outline(area < 0 ? this.area : area);
    showTip(byId("tip"), area >= 0 && this.on.describe(area), event);
  }

  listenToPointer() {
    const { canvas, map } = this;
    let [down, from, dragged, used, frame] = [null, null, false, false, 0];
    canvas.onpointerdown = (event) => ([down, from, dragged] = [event, map.centre, false]);
    canvas.onpointermove = (event) => {
      const shift = down && event.buttons ? [down.clientX - event.clientX, down.clientY - event.clientY] : null;
      dragged ||= shift !== null && map.zoom > 1 && Math.hypot(...shift) > CLICK;
      if (!shift || !dragged) return this.point(event);
      showTip(byId("tip"));
      cancelAnimationFrame(frame);
      const centre = from.map((at, k) => at + (shift[k] * map.ratio) / map.sight.scale);
      frame = requestAnimationFrame(() => this.look(centre, map.zoom));
    };
    canvas.onclick = (event) => {
      if (dragged) return;
      const area = map.areaAt(event);
      used = area >= 0 && this.on.press(area, event);
      // A finger's tooltip would stay, and hide the change.
      if (!used || event.pointerType === "mouse") this.point(event);
    };
    canvas.onpointerleave = (event) => event.pointerType === "mouse" && this.point(event);
    canvas.ondblclick = (event) => {
      const [[x, y], { left, top, scale }] = [map.pixel(event), map.sight];
      if (!used) this.look([left + x / scale, top + y / scale], 2 * map.zoom);
    };
  }

  key(event) {
    const { map, area } = this;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in ARROWS) {
      const central = map.owners[(map.sight.height >> 1) * map.sight.width + (map.sight.width >> 1)];
      const first = central >= 0 ? central : map.areas[0];
      this.on.reach(area < 0 ? (first ?? -1) : map.geometry.next(area, ...ARROWS[event.key]));
    } else if (["Enter", " "].includes(event.key) && area >= 0) this.on.press(area, event);
    else if (["+", "=", "-"].includes(event.key)) this.zoom(event.key === "-" ? 0.5 : 2);
    else return;
    event.preventDefault();
  }
}
