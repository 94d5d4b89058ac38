import mount from "../viewer/viewer.js";
import { make } from "./dom.js";

const text = async (path) => (await fetch(path)).text();
const [frame, ...sheets] = await Promise.all(["/viewer/viewer.html", "/viewer/viewer.css", "/browser/marks.css"].map(text));

// A picture to pan and zoom. It opens whole, so that nobody judges half a model. A later `show` keeps the view.
export class Stage {
  constructor() {
    this.element = make("div.stage");
    this.root = this.element.attachShadow({ mode: "open" });
    this.root.innerHTML = frame;
    this.root.append(...sheets.map((sheet) => make("style", {}, sheet)));
  }

  show(svg) {
    const data = { svg, height: "100%", subject: "", highlight: [], clickable: false, status: "", provisional: false, smallest_label: 0 };
    mount({ parentElement: this.root, data });
  }
}
