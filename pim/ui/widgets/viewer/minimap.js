import { placeOf } from "./picture.js";

const AREA_PX = 22000;
const THUMBNAIL_PX = { width: 110, height: 32 };
const COLOURS = { model: "#7ea3d8", deviation: "#e6b23c" };

// A sketch of the whole picture, shown while part of it is out of view. A click or drag on it moves the view.
export class Minimap {
  constructor(frame, camera) {
    this.camera = camera;
    this.element = frame.querySelector(".minimap");
    [this.canvas, this.window] = this.element.children;
    this.element.onpointerdown = this.element.onpointermove = (event) => event.buttons && this.steer(event);
  }

  get scale() {
    const { width, height } = this.camera.picture.bounds;
    const { size } = this.camera;
    return Math.min(Math.sqrt(AREA_PX / width / height), size.width / 3 / width, size.height / 2.5 / height);
  }

  steer({ pointerId, clientX, clientY }) {
    this.element.setPointerCapture(pointerId);
    const { left, top, width: shown } = this.canvas.getBoundingClientRect();
    const { x, y, width } = this.camera.picture.bounds;
    this.camera.centre({ x: x + ((clientX - left) * width) / shown, y: y + ((clientY - top) * width) / shown });
  }

  update() {
    const { picture, view, goal, showsAll, window: seen } = this.camera;
    if (view === goal) this.element.hidden = showsAll; // not in mid-glide, where it would flash
    if (this.element.hidden) return;
    const { scale } = this;
    if (this.sketched?.picture !== picture || this.sketched.scale !== scale) this.sketch(picture, scale);
    Object.assign(this.window.style, {
      left: `${(seen.x - picture.bounds.x) * scale}px`,
      top: `${(seen.y - picture.bounds.y) * scale}px`,
      width: `${seen.width * scale}px`,
      height: `${seen.height * scale}px`,
    });
  }

  sketch(picture, scale) {
    this.sketched = { picture, scale };
    const { x, y, width, height } = picture.bounds;
    const dots = scale * devicePixelRatio;
    Object.assign(this.canvas, { width: width * dots, height: height * dots });
    Object.assign(this.canvas.style, { width: `${width * scale}px`, height: `${height * scale}px` });
    const shrink = Math.min(THUMBNAIL_PX.width / width, THUMBNAIL_PX.height / height) / scale;
    this.element.parentElement.style.cssText = `--shrink: ${shrink}; width: ${width * scale * shrink}px; height: ${height * scale * shrink}px`;
    const pen = this.canvas.getContext("2d");
    pen.setTransform(dots, 0, 0, dots, -x * dots, -y * dots);
    pen.lineWidth = 0.6 / scale;
    for (const part of picture.parts.values()) {
      pen.fillStyle = pen.strokeStyle = part.matches(".deviation, .outside") ? COLOURS.deviation : COLOURS.model;
      const place = placeOf(part);
      const box = part.querySelector("rect.shape");
      const [across, down] = ["width", "height"].map((side) => Number(box?.getAttribute(side) ?? 24));
      if (place) pen.fillRect(place.x - across / 2, place.y - down / 2, across, down);
      else pen.stroke(new Path2D(part.querySelector("path")?.getAttribute("d") ?? ""));
    }
  }
}
