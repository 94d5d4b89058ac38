export const PARTS = ".node, .flow, .deviation, .rule";

// An SVG picture with its nodes, flows and paths by id.
export class Picture {
  constructor(text) {
    const template = document.createElement("template");
    template.innerHTML = text;
    this.text = text;
    this.svg = template.content.querySelector("svg");
    const [x, y, width, height] = this.svg.getAttribute("viewBox").split(/[\s,]+/).map(Number);
    this.bounds = { x, y, width, height };
    this.fontSize = Number(this.svg.getAttribute("font-size")) || 12;
    this.parts = new Map([...this.svg.querySelectorAll(PARTS)].map((part) => [part.id, part]));
    this.start = placeOf(this.svg.querySelector('[data-kind="start"]')) ?? { x, y };
    this.legend = this.svg.querySelector(".legend");
  }

  // Give exactly these parts a class; the picture gets "has-" plus that class if there are any.
  flag(name, parts) {
    for (const part of this.svg.querySelectorAll(`.${name}`)) part.classList.remove(name);
    for (const part of parts) part.classList.add(name);
    this.svg.classList.toggle(`has-${name}`, parts.length > 0);
  }

  byIds(ids) {
    return ids.map((id) => this.parts.get(id)).filter(Boolean);
  }
}

export function placeOf(node) {
  const found = node?.getAttribute("transform")?.match(/translate\(([^\s,]+)[\s,]+([^)]+)\)/);
  return found ? { x: Number(found[1]), y: Number(found[2]) } : null;
}

export function boxOf(part) {
  const { x, y, width, height } = part.getBBox();
  const place = placeOf(part) ?? { x: 0, y: 0 };
  return { x: x + place.x, y: y + place.y, width, height };
}

export const detourOf = (part) => part.dataset.detours?.split(" ")[0];

export const foldAt = ({ dataset }) => [dataset.source, dataset.target].find((end) => end?.startsWith("fold_"));
