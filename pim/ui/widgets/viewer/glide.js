import { glidesInView } from "./culling.js";
import { GLIDE, mayMove } from "./motion.js";
import { placeOf } from "./picture.js";

const FADE_IN = { opacity: [0], offset: [0] };
const commandsOf = (path) => path.replace(/-?[\d.]+[\s,]*/g, "0");
const translation = (node) => {
  const place = placeOf(node);
  return place ? `translate(${place.x}px, ${place.y}px)` : "none";
};

// Swap pictures so that the eye can follow: what stays glides to its new place, and what is new fades in.
export function swap(before, after, seen) {
  const animations = mayMove() ? plan(before, after, seen) : [];
  before.svg.replaceWith(after.svg);
  for (const [element, keyframes] of animations) element.animate(keyframes, GLIDE);
}

// Animations are costly, so a part gets none if it is out of view.
function plan(before, after, seen) {
  const underway = new Set(before.svg.getAnimations({ subtree: true }).map(({ effect }) => effect.target));
  const now = (element, property, atRest) => (underway.has(element) && getComputedStyle(element)[property]) || atRest;
  return [...after.parts].flatMap(([id, part]) => {
    if (!glidesInView(part, before, seen)) return [];
    const old = before.parts.get(id);
    if (!old) return [[part, FADE_IN]];
    if (!part.matches(".node")) return bend(old, part, now);
    const [from, to] = [now(old, "transform", translation(old)), translation(part)];
    return from === to ? [] : [[part, { transform: [from, to] }]];
  });
}

// A line bends along with its nodes if it keeps its number of corners; otherwise it fades in.
function bend(old, line, now) {
  const [olds, paths] = [old, line].map((group) => [...group.querySelectorAll("path")]);
  const course = (path) => path?.getAttribute("d") ?? "";
  if (commandsOf(course(olds[0])) !== commandsOf(course(paths[0])) || olds.length !== paths.length) return [[line, FADE_IN]];
  const moves = paths
    .map((path, index) => [path, { d: [now(olds[index], "d", `path("${course(olds[index])}")`), `path("${course(path)}")`] }])
    .filter(([, { d }]) => d[0] !== d[1]);
  const labels = moves.length ? [...line.querySelectorAll("text, rect")] : [];
  return [...moves, ...labels.map((label) => [label, FADE_IN])];
}
