// The areas' shapes, from coordinates that are already projected. A `sight` is what a canvas shows of them: its `width`
// and `height` in pixels, the place of its corner (`left`, `top`), the pixels per unit (`scale`) and the `zoom`.

class Geometry {
  /** `map` is described in payload._map and outline.Outline. */
  constructor(map) {
    Object.assign(this, map, { count: map.surfaces.length, extent: Math.max(...map.size) });
    this.radii = map.surfaces.map((surface) => Math.sqrt(surface / Math.PI));
    // Small areas are painted last, in case they lie on a larger one.
    this.order = ranking(map.surfaces).filter((area) => map.surfaces[area] > 0);
    this.boxes = Array.from(this.radii, (radius, area) => {
      const [x, y] = [map.points.x[area], map.points.y[area]];
      if (!map.outline) return [x - radius, y - radius, x + radius, y + radius];
      const box = [Infinity, Infinity, -Infinity, -Infinity];
      for (let k = map.outline.starts[area]; k < map.outline.starts[area + 1]; k++) {
        widen(box, map.outline.x[k], map.outline.y[k]);
      }
      return box;
    });
    if (!map.outline) return;
    this.lastOfRing = new Uint8Array(map.outline.x.length);
    for (const end of map.outline.ends) this.lastOfRing[end - 1] = 1;
  }

  /** [left, top, right, bottom] of each region. */
  regionBoxes(labels) {
    if (this.boxed?.labels === labels) return this.boxed.found;
    const found = Array.from({ length: largest(labels) + 1 }, () => [Infinity, Infinity, -Infinity, -Infinity]);
    for (const area of this.order) cover(found[labels[area]], this.boxes[area]);
    this.boxed = { labels, found };
    return found;
  }

  visible({ left, top, scale, width, height }) {
    const seen = [left, top, left + width / scale, top + height / scale];
    return this.order.filter((area) => overlap(this.boxes[area], seen));
  }

  /** An area's point in pixels. */
  place(area, { left, top, scale }) {
    return [(this.points.x[area] - left) * scale, (this.points.y[area] - top) * scale];
  }

  /** Dots grow less than the map, so that zooming in pulls them apart. */
  dot(area, { scale, zoom }) {
    return (this.radii[area] * scale) / zoom ** 0.3;
  }

  /** The area at each pixel, or -1. New colours then cost one pass over the pixels, however many areas there are. */
  rasterise(areas, sight) {
    const owners = new Int32Array(sight.width * sight.height).fill(-1);
    for (const area of areas) {
      const cuts = this.outline ? this.polygonCuts(area, sight) : this.dotCuts(area, sight);
      for (let k = 0; k < cuts.length; k += 2) owners.fill(area, cuts[k], cuts[k + 1]);
    }
    return owners;
  }

  /** The pixels at which the rows enter and leave an area, in order. */
  polygonCuts(area, { left, top, scale, width, height }) {
    const { x, y, starts } = this.outline;
    const cuts = [];
    for (let k = starts[area]; k < starts[area + 1]; k++) {
      if (this.lastOfRing[k]) continue;
      const [y0, y1] = [(y[k] - top) * scale - 0.5, (y[k + 1] - top) * scale - 0.5];
      const stop = Math.min(height, Math.ceil(Math.max(y0, y1)));
      for (let row = Math.max(0, Math.ceil(Math.min(y0, y1))); row < stop; row++) {
        const at = (x[k] + ((x[k + 1] - x[k]) * (row - y0)) / (y1 - y0) - left) * scale;
        cuts.push(row * width + clamp(Math.round(at), 0, width));
      }
    }
    return Int32Array.from(cuts).sort();
  }

  dotCuts(area, sight) {
    const [[x, y], radius, cuts] = [this.place(area, sight), this.dot(area, sight), []];
    for (let row = Math.max(0, Math.round(y - radius)); row < Math.min(sight.height, y + radius); row++) {
      const half = Math.sqrt(Math.max(0, radius ** 2 - (row + 0.5 - y) ** 2));
      for (const at of [x - half, x + half]) cuts.push(row * sight.width + clamp(Math.round(at), 0, sight.width));
    }
    return cuts;
  }

  /** A path of those sides of `areas` that `wanted(area, beyond)` picks. A dot has one side, with nothing beyond. */
  sides(areas, sight, wanted = () => true) {
    const { left, top, scale } = sight;
    const path = new Path2D();
    if (!this.outline) {
      for (const area of areas) {
        if (wanted(area, -1)) addCircle(path, ...this.place(area, sight), this.dot(area, sight));
      }
      return path;
    }
    const { x, y, starts, beyond } = this.outline;
    const drawn = (area, k) => !this.lastOfRing[k] && wanted(area, beyond[k]);
    for (const area of areas) {
      for (let k = starts[area]; k < starts[area + 1]; k++) {
        if (!drawn(area, k)) continue;
        path.moveTo((x[k] - left) * scale, (y[k] - top) * scale);
        for (let last = k, going = true; going; ) {
          going = drawn(area, ++k);
          // Corners less than two pixels apart add only time.
          if (going && (Math.abs(x[k] - x[last]) + Math.abs(y[k] - y[last])) * scale < 2) continue;
          path.lineTo((x[k] - left) * scale, (y[(last = k)] - top) * scale);
        }
      }
    }
    return path;
  }

  /** The area that lies next to `area` in the direction (dx, dy), or `area` if there is none. */
  next(area, dx, dy) {
    const { x, y } = this.points;
    let [best, least] = [area, Infinity];
    for (const other of this.order) {
      const [east, south] = [x[other] - x[area], y[other] - y[area]];
      const [ahead, aside] = [east * dx + south * dy, Math.abs(east * dy - south * dx)];
      if (ahead > 0 && ahead >= aside && ahead + aside < least) [best, least] = [other, ahead + aside];
    }
    return best;
  }
}

function widen(box, x, y) {
  box[0] = Math.min(box[0], x);
  box[1] = Math.min(box[1], y);
  box[2] = Math.max(box[2], x);
  box[3] = Math.max(box[3], y);
  return box;
}

const cover = (box, other) => widen(widen(box, other[0], other[1]), other[2], other[3]);
const overlap = (box, other) => box[0] < other[2] && box[2] > other[0] && box[1] < other[3] && box[3] > other[1];
const middle = (box) => [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2];
const longest = (box) => Math.max(box[2] - box[0], box[3] - box[1]);

function addCircle(path, x, y, radius) {
  path.moveTo(x + radius, y);
  path.arc(x, y, radius, 0, 2 * Math.PI);
}
