import { Camera, READABLE_PX } from "./camera.js";
import { Culling } from "./culling.js";
import { ZOOM_STEP, watchKeys, watchPointers } from "./gestures.js";
import { swap } from "./glide.js";
import { Hover, partAt } from "./hover.js";
import { Keyboard } from "./keyboard.js";
import { Legend } from "./legend.js";
import { Minimap } from "./minimap.js";
import { Picture, boxOf, foldAt } from "./picture.js";
import { Player } from "./replay/player.js";
import { Search } from "./search.js";
import { PanelRow } from "./panel_row.js";

const REPLAY_SHRINK = 0.85; // the player's strip takes room that the model was laid out for

class Viewer {
  constructor(frame) {
    this.frame = frame;
    this.root = frame.getRootNode();
    this.canvas = frame.querySelector(".canvas");
    this.camera = new Camera(() => this.aim());
    this.culling = new Culling();
    this.minimap = new Minimap(frame, this.camera);
    this.legend = new Legend(frame, this.camera);
    this.search = new Search(this);
    this.hover = new Hover(this);
    this.keyboard = new Keyboard(this);
    this.panelRow = new PanelRow(frame, () => this.open(null));
    this.resizes = new ResizeObserver(() => {
      if (!this.measure()) return;
      if (!this.canvas.querySelector(":focus-visible")) this.hover.show(null);
      this.camera.follow(true, true);
    });
    this.resizes.observe(this.canvas);
    this.listen();
  }

  get picture() {
    return this.camera.picture;
  }

  listen() {
    const { frame, camera } = this;
    const actions = {
      in: () => camera.zoom(ZOOM_STEP, undefined, true),
      out: () => camera.zoom(1 / ZOOM_STEP, undefined, true),
      fit: () => camera.fit(),
      full: () => this.panelRow.toggleFullScreen(),
      search: () => this.search.input.focus(),
      replay: () => this.toggleReplay(),
      play: () => (this.player ? this.player.play(!this.player.playing) : this.toggleReplay()),
      clear: () => this.open(null),
    };
    for (const button of frame.querySelectorAll(".tools button")) button.onclick = actions[button.name];
    frame.addEventListener("focusin", () => this.culling.end());
    watchKeys(frame, camera, actions);
    watchPointers(this.canvas, camera, (event) => {
      const token = this.player?.tokenAt(event);
      if (token) return this.player.open(token);
      const part = partAt(this.root, event);
      this.hover.show(part, event); // a finger cannot hover
      this.open(part);
    });
  }

  toggleReplay() {
    if (!this.replay) return;
    const button = this.frame.querySelector("[name=replay]");
    if (this.player?.controls.element.matches(":focus-within")) button.focus();
    this.player = this.player ? this.player.close() : new Player(this, this.replay, this.send);
    button.ariaPressed = Boolean(this.player);
    this.camera.smallestLabel = this.smallestLabel * (this.player ? REPLAY_SHRINK : 1);
  }

  open(part) {
    this.player?.open(null);
    this.report(part ? (foldAt(part) ?? part.id) : null);
  }

  reveal(parts) {
    const { camera } = this;
    const view = camera.withInView(camera.goal, parts.map(boxOf));
    if (view.x !== camera.goal.x || view.y !== camera.goal.y) camera.steer(view);
  }

  update(data, send) {
    this.report = (id) => data.clickable && send("click", { id });
    this.clickable = data.clickable;
    this.frame.style.height = data.height;
    this.frame.setAttribute("aria-busy", data.provisional);
    this.showStatus(data, () => send("press", true));
    this.canvas.classList.toggle("clickable", data.clickable);
    const { camera } = this;
    this.smallestLabel = data.smallest_label ?? READABLE_PX;
    camera.smallestLabel = this.smallestLabel * (this.player ? REPLAY_SHRINK : 1);
    camera.pinsScale = data.pins_scale;
    const continues = data.subject === this.subject;
    if (this.player && !continues) this.toggleReplay();
    [this.replay, this.send] = [data.replay, send];
    this.frame.querySelector("[name=replay]").hidden = !data.replay;
    if (data.svg === null) return void (continues ? this.player?.update(data.replay, send) : this.clear());
    const focus = data.focus.length ? data.focus : data.highlight;
    const reveal = focus.slice(0, 2).join() !== this.firstMarked;
    [this.subject, this.firstMarked] = [data.subject, focus.slice(0, 2).join()];
    const needsAllParts = focus.length || this.player || this.frame.matches(":focus-within");
    if (needsAllParts) this.culling.end();
    if (!continues || data.svg !== this.picture.text) {
      this.keyboard.keepFocus(() => this.show(new Picture(data.svg), continues, needsAllParts));
    }
    this.player?.update(data.replay, send);
    const marked = this.picture.byIds(data.highlight);
    const ends = marked.filter((part) => part.matches(".deviation, .rule")).flatMap(({ dataset }) => [dataset.source, dataset.target]);
    this.picture.flag("marked", [...marked, ...this.picture.byIds(ends)]);
    camera.focus = this.picture.byIds(focus).map(boxOf);
    if (continues && data.provisional && camera.showsAll) this.aim();
    else camera.follow(continues, reveal);
  }

  showStatus({ status: text, progress, button = "" }, onPress) {
    const status = this.frame.querySelector(".status");
    const [line, control] = status.children;
    status.hidden = !text;
    status.style.setProperty("--progress", `${100 * (progress ?? 0)}%`);
    line.textContent = text;
    if (control.textContent !== button) control.textContent = button; // replacing it under a press would lose the click
    control.onclick = onPress;
  }

  clear() {
    this.subject = undefined;
    this.canvas.replaceChildren();
  }

  show(picture, continues, needsAllParts) {
    if (continues) {
      this.hover.show(null);
      if (!needsAllParts) this.culling.begin(this.picture, picture, this.camera.window);
      const isNewTask = (part) => part.matches(".task") && !this.picture.parts.get(part.id)?.matches(".task");
      picture.flag("arrived", [...picture.parts.values()].filter(isNewTask));
      swap(this.picture, picture, this.camera.window);
    } else {
      this.measure();
      this.canvas.replaceChildren(picture.svg);
      this.camera.reset();
    }
    this.camera.picture = picture;
    this.search.refresh();
  }

  // Whether the size has changed.
  measure() {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const before = this.camera.size;
    this.camera.size = { width, height };
    this.camera.besidePanel = this.panelRow.hasPanelBeside;
    return width !== before.width || height !== before.height;
  }

  aim() {
    this.camera.project();
    this.culling.follow(this.camera.window);
    this.minimap.update();
    this.legend.update();
    this.player?.draw();
  }
}

export function mount({ parentElement, data, setTriggerValue }) {
  const frame = parentElement.querySelector(".viewer");
  frame.viewer ??= new Viewer(frame);
  frame.viewer.update(data, setTriggerValue);
  return () => {
    frame.viewer.resizes.disconnect();
    frame.viewer.panelRow.close();
    frame.viewer.player?.close();
  };
}

export default mount;
