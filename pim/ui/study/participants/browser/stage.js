import mount from "../viewer/viewer.js";
import { make } from "./dom.js";

const text = async (path) => (await fetch(path)).text();
const [frame, ...sheets] = await Promise.all(["/viewer/viewer.html", "/viewer/viewer.css", "/browser/marks.css"].map(text));

// A picture to pan and zoom. `show` can be called again with another picture, which keeps the view.
export class Stage {
  constructor() {
    this.element = make("div.stage");
    this.root = this.element.attachShadow({ mode: "open" });
    this.root.innerHTML = frame;
    this.root.append(...sheets.map((sheet) => make("style", {}, sheet)));
  }

  show(svg) {
    const data = { svg, height: "100%", subject: "", highlight: [], clickable: false, status: "", provisional: false };
    mount({ parentElement: this.root, data });
  }
}
