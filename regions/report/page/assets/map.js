// One map on a canvas.

// With more areas than this in sight, their own outlines would only grey the map.
const CROWDED = 5000;
const MOST_ZOOM = 256;
const OTHER_BORDERS = "#c2005a";

class MapCanvas {
  constructor(canvas, geometry, colours) {
    Object.assign(this, { canvas, geometry, colours, zoom: 1, centre: geometry.size.map((side) => side / 2) });
    this.context = canvas.getContext("2d");
    new ResizeObserver(() => this.scene && this.measure() && this.draw()).observe(canvas);
  }

  /** Move the view, which stays on the map unless it is `free`. */
  look(centre, zoom, free = false) {
    const { size } = this.geometry;
    this.zoom = free ? zoom : clamp(zoom, 1, MOST_ZOOM);
    const slack = size.map((side) => side / 2 / this.zoom);
    this.centre = free ? centre : centre.map((at, k) => clamp(at, slack[k], size[k] - slack[k]));
  }

  /** Bring the `sight` up to date. True if it has changed. */
  measure() {
    const { canvas, geometry, zoom, centre } = this;
    const ratio = (this.ratio = clamp(devicePixelRatio, 1.5, 2));
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.round(side * ratio));
    const key = String([width, height, zoom, centre]);
    if (key === this.key || !width || !height) return false;
    const scale = zoom * Math.min(width / geometry.size[0], height / geometry.size[1]);
    const [left, top] = [centre[0] - width / 2 / scale, centre[1] - height / 2 / scale];
    const sight = { width, height, scale, left, top, zoom };
    const areas = geometry.visible(sight);
    Object.assign(canvas, { width, height });
    Object.assign(this, { key, sight, areas, owners: geometry.rasterise(areas, sight) });
    this.image = new ImageData(width, height);
    this.lines = this.fixedLines();
    return true;
  }

  /** The areas' outlines, the coast and the frames of far-off territories, on a canvas of their own. */
  fixedLines() {
    const { geometry, sight, areas } = this;
    const context = element("canvas", { width: sight.width, height: sight.height }).getContext("2d");
    if (areas.length < CROWDED) {
      const inner = geometry.sides(areas, sight, (_, beyond) => beyond >= 0 || !geometry.outline);
      this.stroke(inner, geometry.outline ? "#0000002b" : "#00000050", 0.6, context);
    }
    const edge = geometry.outline ? geometry.sides(areas, sight, (_, beyond) => beyond === -1) : new Path2D();
    const { x, y } = geometry.insets;
    for (let k = 0; k < x.length; k += 2) edge.rect(...this.pixels([x[k], y[k + 1], x[k + 1], y[k]]));
    this.stroke(edge, this.colours.muted, 0.7, context);
    return context.canvas;
  }

  /** A box as x, y, width and height in pixels. */
  pixels([x0, y0, x1, y1]) {
    const { left, top, scale } = this.sight;
    return [x0 - left, y0 - top, x1 - x0, y1 - y0].map((units) => units * scale);
  }

  stroke(path, strokeStyle, width, context = this.context) {
    Object.assign(context, { strokeStyle, lineWidth: width * this.ratio, lineJoin: "bevel", lineCap: "round" });
    context.stroke(path);
  }

  /** The pixel under a pointer event. */
  pixel({ clientX, clientY }) {
    const box = this.canvas.getBoundingClientRect();
    const { width, height } = this.sight;
    return [((clientX - box.left) / box.width) * width, ((clientY - box.top) / box.height) * height];
  }

  /** The area under a pointer event or just beside it, or -1. */
  areaAt(event) {
    const [x, y] = this.pixel(event).map(Math.floor);
    const { width } = this.sight;
    for (let reach = 0; reach <= 4 * this.ratio; reach++) {
      for (const [column, row] of [[x - reach, y], [x + reach, y], [x, y - reach], [x, y + reach]]) {
        const owner = column >= 0 && column < width ? this.owners[row * width + column] : -1;
        if (owner >= 0) return owner;
      }
    }
    return -1;
  }

  /**
   * A scene has `fills`, a colour per area. It may have `labels` for borders, `others` for those of a division to
   * compare, `dots` for the outbreak, `marks` ({areas, colour}), `frames` (boxes) and `names` (see naming.js).
   */
  draw(scene = this.scene) {
    this.scene = scene;
    this.measure();
    if (!this.sight) return;
    const { context, geometry, sight, areas, colours } = this;
    const { labels, others, dots, marks = [], frames = [], names = [] } = scene;
    this.paint(scene.fills);
    context.drawImage(this.lines, 0, 0);
    if (dots) this.drawDots(dots);
    const between = (of) => geometry.sides(areas, sight, (area, beyond) => beyond >= 0 && of[area] !== of[beyond]);
    if (labels && geometry.outline) {
      const shown = new Set(areas.map((area) => labels[area])).size;
      this.stroke(between(labels), colours.ink, clamp(3.3 / shown ** 0.25, 0.5, 1.5));
    } else if (labels) {
      // A rim is the only border that a dot can have.
      const sizes = totals(labels);
      this.stroke(geometry.sides(areas, sight, (area) => sizes[labels[area]] === 1), colours.ink, 0.6);
    }
    if (others) this.stroke(between(others), OTHER_BORDERS, 2);
    for (const { areas: marked, colour, width } of marks) this.stroke(geometry.sides(marked, sight), colour, width);
    const boxes = new Path2D();
    for (const box of frames) boxes.rect(...this.pixels(box));
    this.stroke(boxes, colours.ink, 0.8);
    this.names = drawNames(this, names, labels);
  }

  paint(fills) {
    const codes = new Map();
    const code = (hex) => {
      const bytes = [1, 3, 5].map((k) => parseInt(hex.slice(k, k + 2), 16));
      return codes.set(hex, new Uint32Array(Uint8Array.of(...bytes, 255).buffer)[0]).get(hex);
    };
    const palette = new Uint32Array(fills.length + 1);
    fills.forEach((hex, area) => (palette[area + 1] = codes.get(hex) ?? code(hex)));
    const [pixels, owners] = [new Uint32Array(this.image.data.buffer), this.owners];
    for (let k = 0; k < pixels.length; k++) pixels[k] = palette[owners[k] + 1];
    this.context.putImageData(this.image, 0, 0);
  }

  /** Circles keep their size as the map is enlarged, so that small regions come out from under them. */
  drawDots(dots) {
    const { context, geometry, sight, ratio } = this;
    const [path, size] = [new Path2D(), (geometry.extent * sight.scale) / sight.zoom / 2];
    for (const area of this.areas) {
      if (dots[area] * size > 0.5 * ratio) addCircle(path, ...geometry.place(area, sight), dots[area] * size);
    }
    context.fillStyle = `${this.colours.outbreak}80`;
    context.fill(path);
    this.stroke(path, "#ffffffc0", 0.5);
  }
}
