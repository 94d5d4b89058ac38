import { placeOf } from "./picture.js";

const PADDING = 8;
const SCALE = 0.9;
const LEAST_ROOM = { width: 1200 }; // in a narrower frame it could not be read

// A copy of the picture's legend in the strip, for as long as the legend itself is out of view.
export class Legend {
  constructor(frame, camera) {
    this.camera = camera;
    this.element = frame.querySelector(".key");
  }

  update() {
    const { picture, view, goal, showsAll, size, window: seen } = this.camera;
    if (view !== goal) return; // not in mid-glide, where it would flash
    const { legend } = picture;
    const at = placeOf(legend);
    const inView = showsAll || (at && at.x > seen.x && at.y > seen.y && at.y + 2 * PADDING < seen.y + seen.height);
    this.element.hidden = !legend || inView || size.width < LEAST_ROOM.width;
    if (!this.element.hidden && this.copied !== legend.innerHTML) this.copy(legend, picture.svg);
  }

  copy(legend, original) {
    this.copied = legend.innerHTML;
    const svg = this.element.firstElementChild;
    for (const name of ["font-family", "font-size"]) svg.setAttribute(name, original.getAttribute(name));
    svg.setAttribute("fill", legend.getAttribute("fill"));
    svg.replaceChildren(...legend.cloneNode(true).children);
    const { x, y, width, height } = svg.getBBox();
    svg.setAttribute("viewBox", `${x - PADDING} ${y - PADDING / 2} ${width + 2 * PADDING} ${height + PADDING}`);
    svg.setAttribute("width", SCALE * (width + 2 * PADDING));
  }
}
