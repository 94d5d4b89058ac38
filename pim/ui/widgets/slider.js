// A range over a list of stops, with a box to type any value between them.
export class Slider {
  constructor(element, onMove) {
    this.range = element.querySelector("[type=range]");
    this.box = element.querySelector("[type=number]");
    this.unit = element.querySelector(".unit");
    this.range.oninput = () => onMove(this.set(this.stops[this.range.value - this.range.min]));
    this.box.onchange = () => {
      const typed = this.box.step === "1" ? Math.round(this.box.valueAsNumber) : this.box.valueAsNumber;
      onMove(this.set(Number.isNaN(typed) ? this.value : typed));
    };
    this.box.onfocus = () => this.box.select();
  }

  offer(stops) {
    this.stops = stops;
    this.range.max = Number(this.range.min) + stops.length - 1;
    this.box.max = stops.at(-1);
  }

  set(value) {
    const { stops, range } = this;
    this.value = Math.min(Math.max(value, stops[0]), stops.at(-1));
    const index = stops.findLastIndex((stop) => stop <= this.value);
    range.value = Number(range.min) + index;
    range.setAttribute("aria-valuetext", this.value);
    range.style.setProperty("--filled", `${(100 * index) / Math.max(stops.length - 1, 1)}%`);
    this.box.value = this.value;
  }
}
