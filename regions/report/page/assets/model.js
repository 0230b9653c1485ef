// SEI2R2, as in regions/epidemic/models/sei2r2/step.py. Running it here gives the figures of any division that the
// reader draws, under any compliance and substitution. The browser tests hold it to `Problem.evaluate`.

const STRICT = { compliance: 1, substitution: 0 };
const isStrict = ({ compliance, substitution }) => compliance === 1 && substitution === 0;
const LANCZOS_STEPS = 40;

class Model {
  constructor({ population, flows }, settings) {
    Object.assign(this, settings, { population, flows, size: population.length });
    this.perHead = population.map((count) => (count > 0 ? 1 / count : 0));
    // Written anew for each division.
    this.weights = new Float64Array(flows.first.length);
    this.partners = new Int32Array(flows.first.length);
    this.ends = new Int32Array(this.size);
    this.outflow = this.restrict(new Int32Array(this.size), STRICT).kept;
    this.allMovements = this.horizon * sum(this.outflow);
  }

  /** Set up the mixing that a division leaves. Per area: the trips `kept`, and the contacts made at `home` instead. */
  restrict(labels, { compliance, substitution }) {
    const { weights, partners, ends, size } = this;
    const { first, second, forth, back } = this.flows;
    const [kept, home] = [new Float64Array(size), new Float64Array(size)];
    for (let a = 0, k = 0, count = 0; a < size; ends[a++] = count) {
      for (; k < first.length && first[k] === a; k++) {
        const b = second[k];
        const left = labels[a] === labels[b] ? 1 : 1 - compliance;
        const both = forth[k] + back[k];
        kept[a] += left * forth[k];
        kept[b] += left * back[k];
        home[a] += substitution * (1 - left) * both;
        home[b] += substitution * (1 - left) * both;
        if (left === 0) continue;
        partners[count] = b;
        weights[count++] = left * both;
      }
    }
    return { kept, home };
  }

  /** Add the mixing matrix times `values` to `out`. */
  mix(values, out) {
    const { weights, partners, ends, size } = this;
    for (let a = 0, k = 0; a < size; a++) {
      let total = 0;
      for (const own = values[a], end = ends[a]; k < end; k++) {
        const b = partners[k];
        total += weights[k] * values[b];
        out[b] += weights[k] * own;
      }
      out[a] += total;
    }
  }

  /** Per area the daily trips `kept` and the `infected` over the horizon, and their totals. */
  simulate(labels, leaks = STRICT) {
    const { size, perHead, local, mobile, tested, latentDays, infectiousDays } = this;
    const { kept, home } = this.restrict(labels, leaks);
    const [infected, carriers, met] = Array.from({ length: 3 }, () => new Float64Array(size));
    const [susceptible, exposed, known, unknown] = this.start.map((values) => values.slice());
    for (let day = 0; day < this.horizon; day++) {
      for (let area = 0; area < size; area++) {
        carriers[area] = unknown[area] * perHead[area];
        met[area] = home[area] * carriers[area];
      }
      this.mix(carriers, met);
      for (let area = 0; area < size; area++) {
        const pressure = local * (known[area] + unknown[area]) + mobile * met[area];
        const fresh = susceptible[area] * Math.min(pressure * perHead[area], 1);
        const onset = exposed[area] / latentDays;
        infected[area] += fresh;
        susceptible[area] -= fresh;
        exposed[area] += fresh - onset;
        known[area] += tested * onset - known[area] / infectiousDays;
        unknown[area] += (1 - tested) * onset - unknown[area] / infectiousDays;
      }
    }
    return { kept, infected, movements: this.horizon * sum(kept), infections: sum(infected) };
  }

  /** From the largest eigenvalue of W/√(N·Nᵀ), by Lanczos's method. */
  reproductionNumber(labels) {
    this.restrict(labels, STRICT);
    const { size } = this;
    const scale = this.perHead.map(Math.sqrt);
    const [vector, before, scaled, next] = Array.from({ length: 4 }, () => new Float64Array(size));
    const [diagonal, beside] = [[], [0]];
    vector.fill(size ** -0.5);
    for (let step = 0; step < Math.min(size, LANCZOS_STEPS); step++) {
      let [along, square] = [0, 0];
      for (let k = 0; k < size; k++) scaled[k] = scale[k] * vector[k];
      this.mix(scaled, next.fill(0));
      for (let k = 0; k < size; k++) along += vector[k] * (next[k] = scale[k] * next[k] - beside[step] * before[k]);
      for (let k = 0; k < size; k++) square += (next[k] -= along * vector[k]) ** 2;
      diagonal.push(along);
      if (square < 1e-24) break;
      beside.push(Math.sqrt(square));
      before.set(vector);
      for (let k = 0; k < size; k++) vector[k] = next[k] / beside[step + 1];
    }
    return this.infectiousDays * (this.local + this.mobile * (1 - this.tested) * topEigenvalue(diagonal, beside));
  }

  travelKept({ movements }) {
    return this.allMovements > 0 ? movements / this.allMovements : 1;
  }
}

/** Of a symmetric tridiagonal matrix T, by bisection: x lies above it when every pivot of x·I − T is positive. */
function topEigenvalue(diagonal, beside) {
  let [low, high] = [0, largest(diagonal) + 2 * largest(beside)];
  for (let round = 0; round < 50; round++) {
    const middle = (low + high) / 2;
    let pivot = 1;
    if (diagonal.every((value, k) => (pivot = middle - value - beside[k] ** 2 / pivot) > 0)) high = middle;
    else low = middle;
  }
  return high;
}
