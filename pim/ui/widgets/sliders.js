import { Clashes } from "./clashes.js";
import { Slider } from "./slider.js";

const GIVE_UP_MS = 3000;

// One request is under way at a time, and the next carries the newest position. Sent any faster, each request
// would make Streamlit throw away the picture for the one before.
class Sliders {
  moved = false; // since the last request
  awaited = null; // the request that has no answer yet

  constructor(element) {
    this.element = element;
    [this.percentile, this.topK] = [...element.children].map((child) => new Slider(child, () => this.move()));
    this.clashes = new Clashes(element, () => this.send("request", { ...this.awaited, clashed: true }));
  }

  get subject() {
    return this.element.dataset.subject;
  }

  move() {
    this.moved = true;
    if (!this.awaited) this.request();
  }

  request() {
    document.documentElement.toggleAttribute("data-unanswered", Boolean(this.awaited?.position)); // asked once before
    const position = this.moved || this.awaited?.position ? [this.percentile.value, this.topK.value] : null;
    this.awaited = { id: Math.random(), position };
    this.moved = false;
    this.element.setAttribute("aria-busy", true);
    this.send("request", this.awaited);
    this.clashes.watch();
    this.requestIn(GIVE_UP_MS);
  }

  requestIn(milliseconds) {
    clearTimeout(this.timer);
    if (milliseconds !== null) this.timer = setTimeout(() => this.request(), milliseconds);
  }

  update(data, send) {
    this.send = send;
    if (this.awaited && data.answers !== this.awaited.id && data.subject === this.subject) return;
    this.awaited = null;
    document.documentElement.removeAttribute("data-unanswered");
    if (this.moved && data.subject === this.subject) return this.request();
    this.moved = false;
    this.show(data);
    this.element.setAttribute("aria-busy", data.ask_again_in !== null);
    this.requestIn(data.ask_again_in);
  }

  show({ subject, percentiles, percentile, activities, top_k }) {
    if (subject !== this.subject) {
      this.percentile.offer(percentiles);
      this.topK.offer(Array.from({ length: activities }, (_, index) => index + 1));
      this.topK.unit.textContent = `of ${activities}`;
    }
    // Only on a change, or a value that is being typed would be overwritten.
    if (subject !== this.subject || percentile !== this.percentile.value) this.percentile.set(percentile);
    if (subject !== this.subject || top_k !== this.topK.value) this.topK.set(top_k);
    this.element.dataset.subject = subject;
  }
}

export default function ({ parentElement, data, setStateValue }) {
  const element = parentElement.querySelector(".sliders");
  element.sliders ??= new Sliders(element);
  element.sliders.update(data, setStateValue);
  return () => {
    element.sliders.requestIn(null);
    element.sliders.clashes.close();
    document.documentElement.removeAttribute("data-unanswered");
  };
}
