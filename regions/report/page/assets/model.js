// SEI2R2, as in regions/epidemic/models/sei2r2/step.py. Running it here gives the figures of any division that the
// reader draws, under any compliance and substitution. The browser tests hold it to `Problem.evaluate`.

const STRICT = { compliance: 1, substitution: 0 };
const areAlike = (one, other) => one.compliance === other.compliance && one.substitution === other.substitution;
const LANCZOS_STEPS = 80;

class Model {
  constructor({ population, flows }, settings) {
    Object.assign(this, settings, { population, flows, size: population.length });
    this.perHead = population.map((count) => (count > 0 ? 1 / count : 0));
    this.contacts = perPair(flows, settings.contacts);
    this.movements = perPair(flows, settings.movements);
    // Written anew for each division.
    this.weights = new Float64Array(flows.first.length);
    this.partners = new Int32Array(flows.first.length);
    this.ends = new Int32Array(this.size);
    const open = this.restrict(new Int32Array(this.size), STRICT);
    this.outflow = open.kept;
    this.allMovements = open.movements;
  }

  /** Set up what a division leaves. Per area: the trips `kept`, and the contacts made at `home` instead. */
  restrict(labels, { compliance, substitution }) {
    const { weights, partners, ends, size, contacts } = this;
    const { first, second, forth, back } = this.flows;
    const [kept, home] = [new Float64Array(size), new Float64Array(size)];
    let daily = 0;
    for (let a = 0, k = 0, count = 0; a < size; ends[a++] = count) {
      for (; k < first.length && first[k] === a; k++) {
        const b = second[k];
        const left = labels[a] === labels[b] ? 1 : 1 - compliance;
        daily += left * this.movements[k];
        kept[a] += left * forth[k];
        kept[b] += left * back[k];
        home[a] += substitution * (1 - left) * contacts[k];
        home[b] += substitution * (1 - left) * contacts[k];
        if (left === 0) continue;
        partners[count] = b;
        weights[count++] = left * contacts[k];
      }
    }
    return { kept, home, movements: this.horizon * daily };
  }

  /** Add the matrix of contacts times `values` to `out`. */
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
  simulate(labels, leaks = this.leaks) {
    const { size, perHead, localRates, mobile, tested, latentDays, infectiousDays } = this;
    // A burden is that of the borders themselves, whoever is exempt in the front's own figures.
    const hasExempt = leaks.compliance < 1 && areAlike(leaks, this.leaks);
    const keptByBorders = hasExempt ? this.restrict(labels, STRICT).kept : null;
    const { kept, home, movements } = this.restrict(labels, leaks);
    const [infected, carriers, met] = Array.from({ length: 3 }, () => new Float64Array(size));
    const [susceptible, exposed, known, unknown] = this.start.map((values) => values.slice());
    for (let day = 0; day < this.horizon; day++) {
      for (let area = 0; area < size; area++) {
        carriers[area] = unknown[area] * perHead[area];
        met[area] = home[area] * carriers[area];
      }
      this.mix(carriers, met);
      for (let area = 0; area < size; area++) {
        const pressure = localRates[area] * (known[area] + unknown[area]) + mobile * met[area];
        const fresh = susceptible[area] * Math.min(pressure * perHead[area], 1);
        const onset = exposed[area] / latentDays;
        infected[area] += fresh;
        susceptible[area] -= fresh;
        exposed[area] += fresh - onset;
        known[area] += tested * onset - known[area] / infectiousDays;
        unknown[area] += (1 - tested) * onset - unknown[area] / infectiousDays;
      }
    }
    const infections = sum(infected.map((count, area) => count * this.infectionWeights[area]));
    return { kept: keptByBorders ?? kept, infected, movements, infections };
  }

  /** The largest eigenvalue of the next-generation matrix in its symmetric form, by Lanczos's method. */
  reproductionNumber(labels) {
    const { home } = this.restrict(labels, this.leaks);
    const { size, localRates } = this;
    const perContact = this.mobile * (1 - this.tested);
    const scale = this.perHead.map(Math.sqrt);
    const [vector, before, scaled, next] = Array.from({ length: 4 }, () => new Float64Array(size));
    const [diagonal, beside] = [[], [0]];
    vector.fill(size ** -0.5);
    for (let step = 0; step < Math.min(size, LANCZOS_STEPS); step++) {
      let [along, square] = [0, 0];
      for (let k = 0; k < size; k++) scaled[k] = scale[k] * vector[k];
      this.mix(scaled, next.fill(0));
      for (let k = 0; k < size; k++) {
        next[k] += home[k] * scaled[k];
        next[k] = perContact * scale[k] * next[k] + localRates[k] * vector[k] - beside[step] * before[k];
        along += vector[k] * next[k];
      }
      for (let k = 0; k < size; k++) square += (next[k] -= along * vector[k]) ** 2;
      diagonal.push(along);
      if (square < 1e-24) break;
      beside.push(Math.sqrt(square));
      before.set(vector);
      for (let k = 0; k < size; k++) vector[k] = next[k] / beside[step + 1];
    }
    return this.infectiousDays * topEigenvalue(diagonal, beside);
  }

  /** Whether these are other `leaks` than those that the front was searched for. */
  isWhatIf(leaks) {
    return !areAlike(leaks, this.leaks);
  }

  /** The share of all trips, each counted as one, that a result of `simulate` for the front's own leaks keeps. */
  plainTravelKept({ kept }) {
    return 1 - this.leaks.compliance * (1 - sum(kept) / sum(this.outflow));
  }

  travelKept({ movements }) {
    return this.allMovements > 0 ? movements / this.allMovements : 1;
  }
}

/** A value for each pair of `flows`: its travellers, but for the `places` that have other `values`. */
function perPair({ forth, back }, { places, values }) {
  const pairs = Float64Array.from(forth, (count, k) => count + back[k]);
  places.forEach((place, k) => (pairs[place] = values[k]));
  return pairs;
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
