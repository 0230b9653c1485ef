// The slider along the front and its two buttons. They do what they say also from a division that is not on the front.

class Slider {
  constructor(divisions, choose) {
    Object.assign(this, { front: divisions.front, model: divisions.model, choose, input: byId("slider") });
    this.input.max = this.front.length - 1;
    this.input.oninput = () => this.slide(Number(this.input.value));
    byId("previous").onclick = () => this.fewer && choose(this.fewer);
    byId("next").onclick = () => this.more && choose(this.more);
  }

  /** Stand at a division's travel, and find its neighbours with `fewer` infections and with `more` travel. */
  follow(chosen, words) {
    const { front, model, input } = this;
    const aside = chosen.kind !== "point";
    if (aside) {
      const safer = front.filter(({ infections }) => infections < chosen.infections * (1 - 1e-9));
      const freer = front.filter(({ movements }) => movements > chosen.movements * (1 + 1e-9));
      // The front has points at an existing division's very figures. A step to one would seem to change nothing.
      const travel = (division) => percent(model.travelKept(division));
      this.fewer = safer.findLast(({ infections }) => people(infections) !== people(chosen.infections)) ?? safer.at(-1);
      this.more = freer.find((point) => travel(point) !== travel(chosen)) ?? freer[0];
      this.position = Math.max(0, front.length - freer.length - 1);
    } else {
      this.position = chosen.position;
      this.fewer = front[chosen.position - 1];
      this.more = front[chosen.position + 1];
    }
    input.value = this.position;
    input.classList.toggle("aside", aside);
    input.setAttribute("aria-valuetext", words);
    setUsable(byId("previous"), Boolean(this.fewer));
    setUsable(byId("next"), Boolean(this.more));
  }

  /** Go at least as far as the button on that side would. */
  slide(to) {
    const { front, position, fewer, more } = this;
    if (to > position && more) this.choose(front[Math.max(to, more.position)]);
    else if (to < position && fewer) this.choose(front[Math.min(to, fewer.position)]);
    else this.input.value = position;
  }
}
