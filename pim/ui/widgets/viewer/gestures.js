const CLICK_SLACK_PX = 5;
const KEY_STEP_PX = 60;
export const ZOOM_STEP = 1.35;

// One pointer pans, two pinch, the wheel zooms, and a press that stays in place is a click.
export function watchPointers(canvas, camera, onClick) {
  const pointers = new Map();
  let travelled = 0;
  const placeIn = ({ clientX, clientY }) => {
    const { left, top } = canvas.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  };
  const grip = () => {
    const [a, b = a] = pointers.values();
    return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, span: Math.hypot(a.x - b.x, a.y - b.y) };
  };

  canvas.onpointerdown = (event) => {
    if (event.button !== 0) return;
    travelled = pointers.size ? Infinity : 0;
    pointers.set(event.pointerId, placeIn(event));
  };
  canvas.onpointermove = (event) => {
    if (!pointers.has(event.pointerId)) return;
    if (!event.buttons) return void pointers.delete(event.pointerId); // released outside the canvas
    const before = grip();
    pointers.set(event.pointerId, placeIn(event));
    const after = grip();
    travelled += Math.hypot(after.x - before.x, after.y - before.y);
    if (travelled < CLICK_SLACK_PX) return;
    canvas.setPointerCapture(event.pointerId);
    canvas.classList.add("dragging");
    camera.pan(after.x - before.x, after.y - before.y);
    if (before.span && after.span) camera.zoom(after.span / before.span, after);
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => {
    canvas.classList.remove("dragging");
    if (pointers.delete(event.pointerId) && event.type === "pointerup" && travelled < CLICK_SLACK_PX) onClick(event);
  };
  const onWheel = (event) => {
    if (!event.ctrlKey && !canvas.parentElement.matches(":focus-within, :fullscreen") && pageScrolls(canvas)) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    const isPinch = event.ctrlKey && Math.abs(pixels) < 50;
    camera.zoom(Math.exp(-pixels / (isPinch ? 100 : 500)), placeIn(event));
  };
  canvas.addEventListener("wheel", onWheel, { passive: false });
}

// On a long page the wheel keeps scrolling until the viewer has been clicked.
function pageScrolls(canvas) {
  const page = canvas.getRootNode().host?.closest('[data-testid="stMain"]');
  return page?.scrollHeight > page?.clientHeight + 1;
}

export function watchKeys(frame, camera, actions) {
  const keys = {
    ArrowLeft: () => camera.pan(KEY_STEP_PX, 0),
    ArrowRight: () => camera.pan(-KEY_STEP_PX, 0),
    ArrowUp: () => camera.pan(0, KEY_STEP_PX),
    ArrowDown: () => camera.pan(0, -KEY_STEP_PX),
    "+": actions.in,
    "=": actions.in,
    "-": actions.out,
    0: actions.fit,
    f: actions.full,
    p: actions.play,
    "/": actions.search,
    Escape: actions.clear,
  };
  frame.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    event.stopPropagation(); // Streamlit has one-letter shortcuts of its own
    if (event.target.matches("input") || !camera.picture || !keys[event.key]) return;
    event.preventDefault();
    keys[event.key]();
  };
}
