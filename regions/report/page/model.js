// SEI2R2, as in regions/epidemic/sei2r2.py. Running it here gives figures per region and for leaky borders for every
// division, where computing them all beforehand would take longer than the search.

class Model {
  /** `changes` is described in payload.memberships. */
  constructor(data, changes) {
    Object.assign(this, data.model);
    this.population = data.areas.population;
    this.size = this.population.length;
    this.firsts = new Int32Array(changes);
    for (let k = this.size; k < this.firsts.length; k++) this.firsts[k] += this.firsts[k - this.size];
    this.outflow = new Float64Array(this.size);
    this.counts.forEach((count, k) => (this.outflow[this.origins[k]] += count));
    this.allMovements = this.horizon * sum(this.outflow);
  }

  /** Each area's region in a division, numbered from 0 in order of first appearance. */
  labels(division) {
    const labels = new Int32Array(this.size);
    for (let area = 0, count = 0; area < this.size; area++) {
      const first = this.firsts[division * this.size + area];
      labels[area] = first === area ? count++ : labels[first];
    }
    return labels;
  }

  /** Per area the daily travel `kept` and the `infected` over the horizon, and their totals. */
  simulate(labels, compliance) {
    const { size, origins, destinations, counts, local, mobile, tested, latentDays, infectiousDays } = this;
    const [kept, infected, carriers, met] = Array.from({ length: 4 }, () => new Float64Array(size));
    const [susceptible, exposed, known, unknown] = this.start.map((values) => Float64Array.from(values));
    const perHead = Float64Array.from(this.population, (count) => (count > 0 ? 1 / count : 0));
    const flows = new Float64Array(counts.length);
    for (let k = 0; k < flows.length; k++) {
      flows[k] = labels[origins[k]] === labels[destinations[k]] ? counts[k] : (1 - compliance) * counts[k];
      kept[origins[k]] += flows[k];
    }
    for (let day = 0; day < this.horizon; day++) {
      for (let area = 0; area < size; area++) carriers[area] = unknown[area] * perHead[area];
      met.fill(0);
      for (let k = 0; k < flows.length; k++) {
        met[origins[k]] += flows[k] * carriers[destinations[k]];
        met[destinations[k]] += flows[k] * carriers[origins[k]];
      }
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

  travelKept({ movements }) {
    return this.allMovements > 0 ? movements / this.allMovements : 1;
  }
}

/** Sums of `values` per region. */
function totals(labels, values) {
  const found = new Float64Array(largest(labels) + 1);
  labels.forEach((label, area) => (found[label] += values[area]));
  return found;
}

/** Positions from the largest value to the smallest; ties stay in order. */
const ranking = (values) => Array.from(values.keys()).sort((a, b) => values[b] - values[a]);
