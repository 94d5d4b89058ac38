import { PARTS, detourOf } from "./picture.js";

const REACH_PX = 6;
const AROUND = [[0, 0], [0, 1], [0, -1], [1, 0], [-1, 0]];

// The part under the pointer or close to it, as thin lines are hard to hit.
export function partAt(root, { clientX, clientY }) {
  for (const reach of [REACH_PX / 2, REACH_PX]) {
    for (const [dx, dy] of AROUND) {
      const part = root.elementFromPoint(clientX + dx * reach, clientY + dy * reach)?.closest(PARTS);
      if (part) return part;
    }
  }
  return null;
}

// A tooltip for the part under the pointer, which lights up with the paths or nodes that it touches.
export class Hover {
  constructor(viewer) {
    this.viewer = viewer;
    this.tooltip = viewer.frame.querySelector(".tooltip");
    const { canvas, root } = viewer;
    canvas.addEventListener("pointermove", (event) => {
      const token = !event.buttons && viewer.player?.tokenAt(event);
      canvas.classList.toggle("on-token", Boolean(token));
      if (token) this.say(viewer.player.describe(token), event);
      else this.show(event.buttons ? null : partAt(root, event), event);
    });
    canvas.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && this.show(null));
  }

  show(part, pointer) {
    if (part !== this.part) {
      this.part = part;
      this.tooltip.textContent = part ? takeTitle(part) : "";
      if (this.tooltip.isConnected) this.tooltip.togglePopover(Boolean(this.tooltip.textContent));
      this.viewer.picture?.flag("hovered", part ? [part, ...this.touching(part)] : []);
    }
    if (part) this.place(pointer);
  }

  say(text, pointer) {
    this.show(null);
    this.part = undefined;
    this.tooltip.textContent = text;
    this.tooltip.togglePopover(true);
    this.place(pointer);
  }

  touching(part) {
    const { picture } = this.viewer;
    const paths = [...picture.svg.querySelectorAll(".deviation, .follows")];
    const own = part.matches(".node") ? paths.filter(({ dataset }) => dataset.source === part.id || dataset.target === part.id) : [part];
    if (part.matches(".node:not(.outside)")) return own;
    const detours = own.map(detourOf).filter(Boolean);
    const lines = [...own, ...paths.filter(({ dataset }) => detours.some((detour) => dataset.detours.includes(detour)))];
    return [...lines, ...picture.byIds(lines.flatMap(({ dataset }) => [dataset.source, dataset.target]))];
  }

  place({ clientX, clientY }) {
    const beside = (at, length, room) => `${Math.max(at + 20 + length < room ? at + 16 : at - 12 - length, 4)}px`;
    this.tooltip.style.left = beside(clientX, this.tooltip.offsetWidth, innerWidth);
    this.tooltip.style.top = beside(clientY, this.tooltip.offsetHeight, innerHeight);
  }
}

// The <title> moves to an attribute, or the browser would show its own tooltip as well.
export function takeTitle(part) {
  const title = part.querySelector("title");
  if (title) part.dataset.tooltip = title.textContent;
  title?.remove();
  return part.dataset.tooltip ?? "";
}
