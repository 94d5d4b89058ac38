import { takeTitle } from "./hover.js";
import { boxOf } from "./picture.js";

const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

// Typing lights up the parts that match and goes to the first; Enter opens it, and then the next.
export class Search {
  constructor(viewer) {
    this.viewer = viewer;
    this.input = viewer.frame.querySelector(".search input");
    this.output = viewer.frame.querySelector(".search output");
    this.input.oninput = () => {
      this.opened = false;
      this.refresh();
      this.visit(0);
    };
    this.input.onkeydown = ({ key }) => {
      if (key !== "Enter" || !this.found.length) return;
      if (this.opened || this.index < 0 || !viewer.clickable) this.visit(this.index + 1);
      this.opened = true;
      viewer.open(this.found[this.index]);
    };
  }

  refresh() {
    const words = plain(this.input.value.trim());
    const nameOf = (part) => part.dataset.label ?? takeTitle(part);
    const matches = words ? [...this.viewer.picture.parts.values()].filter((part) => plain(nameOf(part)).includes(words)) : [];
    const visited = this.found?.[this.index]?.id;
    const named = matches.filter((part) => !part.matches(".flow"));
    this.found = (named.length ? named : matches).sort((a, b) => b.hasAttribute("data-label") - a.hasAttribute("data-label"));
    this.index = this.found.findIndex((part) => part.id === visited);
    this.output.value = !words ? "" : this.index < 0 ? `${this.found.length} found` : `${this.index + 1} of ${this.found.length}`;
    this.viewer.picture.flag("found", this.found);
  }

  visit(index) {
    if (!this.found.length) return;
    this.index = index % this.found.length;
    this.output.value = `${this.index + 1} of ${this.found.length}`;
    const { camera } = this.viewer;
    const isReadable = camera.view.scale * camera.picture.fontSize >= 10;
    const { x, y, width, height } = boxOf(this.found[this.index]);
    if (!camera.showsAll || !isReadable) camera.centre({ x: x + width / 2, y: y + height / 2 }, Math.max(camera.view.scale, 1), true);
  }
}
