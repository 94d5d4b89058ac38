/** @typedef {SVGGElement} Part A node or flow. */

/**
 * Each node in reading order, followed by the flows that leave it.
 * @param {ShadowRoot} root
 */
function readingOrder(root) {
  const nodes = /** @type {Part[]} */ ([...root.querySelectorAll(".node")]);
  const flows = /** @type {Part[]} */ ([...root.querySelectorAll(".flow")]);
  nodes.sort((one, other) => one.id.localeCompare(other.id, "en", { numeric: true }));
  return nodes.flatMap((node) => [node, ...flows.filter((flow) => flow.dataset.source === node.id)]);
}

/**
 * Marking with no pointer. Arrow keys go from part to part, unless Shift or the Move tool leaves them to the viewer.
 * @param {import("./stage.js").Stage} stage
 * @param {(part: Part, tool: string) => void} mark
 */
export function watchMarkingKeys(stage, mark) {
  const frame = /** @type {HTMLElement} */ (stage.root.querySelector(".viewer"));
  const parts = readingOrder(stage.root);
  for (const part of parts) part.setAttribute("role", "button");
  frame.role = "application";
  frame.ariaLabel = "Process model. Arrow keys go from part to part. G marks it good, B bad, and E erases.";
  let at = -1;

  /** @param {number} place */
  const visit = (place) => {
    at = (place + parts.length) % parts.length;
    parts[at].focus({ preventScroll: true });
  };
  /** @param {string} tool */
  const use = (tool) => (stage.root.activeElement === parts[at] ? mark(parts[at], tool) : visit(Math.max(at, 0)));

  /** @param {KeyboardEvent} event */
  const onKey = (event) => {
    const tool = stage.element.dataset.tool ?? "move";
    const focused = parts.findIndex((part) => part === event.target);
    if (focused >= 0) at = focused;
    const isOnPicture = event.target === frame || focused >= 0;
    const pans = event.shiftKey && event.key.startsWith("Arrow");
    if (!isOnPicture || pans || tool === "move" || event.ctrlKey || event.metaKey || event.altKey) return;
    const [forward, back] = [() => visit(at + 1), () => visit(Math.max(at, 0) - 1)];
    /** @type {Record<string, (() => void) | undefined>} */
    const actions = {
      arrowright: forward,
      arrowdown: forward,
      arrowleft: back,
      arrowup: back,
      " ": () => use(tool),
      enter: () => use(tool),
      g: () => use("good"),
      b: () => use("bad"),
      e: () => use("erase"),
    };
    const action = actions[event.key.toLowerCase()];
    if (!action) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    action();
  };
  frame.addEventListener("keydown", onKey, { capture: true });
}
