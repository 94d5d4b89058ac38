import { PARTS } from "../viewer/picture.js";
import mount from "../viewer/viewer.js";
import { make } from "./dom.js";
import { onPhone } from "./requests.js";

const LABEL_PX = onPhone ? 10 : 12;

const text = async (path) => (await fetch(new URL(path, import.meta.url))).text();
const [frame, ...sheets] = await Promise.all(["../viewer/viewer.html", "../viewer/viewer.css", "marks.css"].map(text));

// A picture to pan and zoom. A later `show` with the same letter keeps the view.
export class Stage {
  constructor() {
    this.element = make("div.stage");
    this.root = this.element.attachShadow({ mode: "open" });
    this.root.innerHTML = frame;
    this.root.append(...sheets.map((sheet) => make("style", {}, sheet)));
  }

  // Models that are compared have a letter. They all open at one scale, as small print could decide the ranking.
  show(svg, letter = "") {
    const scale = letter ? { smallest_label: LABEL_PX, pins_scale: true } : {};
    const data = { svg, height: "100%", subject: letter, highlight: [], focus: [], clickable: false, status: "", provisional: false, ...scale };
    mount({ parentElement: this.root, data });
    for (const part of this.root.querySelectorAll(PARTS)) part.tabIndex = -1; // Tab should get to Next in a few presses
  }
}
