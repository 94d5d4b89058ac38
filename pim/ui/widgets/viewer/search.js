import { placeOf } from "./picture.js";

const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

// Typing lights up the activities that match and goes to the first; Enter goes to the next.
export class Search {
  constructor(viewer) {
    this.viewer = viewer;
    this.input = viewer.frame.querySelector(".search input");
    this.output = viewer.frame.querySelector(".search output");
    this.input.oninput = () => {
      this.refresh();
      this.visit(0);
    };
    this.input.onkeydown = ({ key }) => {
      if (key === "Enter") this.visit(this.index + 1);
    };
  }

  refresh() {
    const words = plain(this.input.value.trim());
    const nodes = words ? [...this.viewer.picture.svg.querySelectorAll(".node[data-label]")] : [];
    this.found = nodes.filter((node) => plain(node.dataset.label).includes(words));
    this.index = -1;
    this.output.value = words ? `${this.found.length} found` : "";
    this.viewer.picture.flag("found", this.found);
  }

  visit(index) {
    if (!this.found.length) return;
    this.index = index % this.found.length;
    this.output.value = `${this.index + 1} of ${this.found.length}`;
    const { camera } = this.viewer;
    const isReadable = camera.view.scale * camera.picture.fontSize >= 10;
    if (!camera.showsAll || !isReadable) camera.centre(placeOf(this.found[this.index]), Math.max(camera.view.scale, 1), true);
  }
}
