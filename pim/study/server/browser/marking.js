import { make } from "./dom.js";
import { watchMarkingKeys } from "./keyboard.js";
import { Marks, watchPen } from "./pens.js";
import { picture } from "./requests.js";
import { Stage } from "./stage.js";
import { casesPanel } from "./variants.js";

const TOOLS = { good: "Good", bad: "Bad", erase: "Erase", move: "Move" };
const HELP = matchMedia("(pointer: coarse)").matches
  ? "Tap or swipe over boxes, diamonds and arrows. Two fingers move and zoom."
  : "Click or drag over boxes, diamonds and arrows. The wheel zooms. Keys: Tab to the model, then arrows, and G, B or E.";

export async function marking({ study, answers, log, letter }) {
  const [svg, cases] = await Promise.all([picture(log, letter), casesPanel(log)]);
  const stage = new Stage();
  const marks = new Marks(answers, log, letter);
  stage.show(svg, letter);
  marks.showOn(stage.root);

  const buttons = Object.entries(TOOLS).map(([name, label]) => make(`button.${name}`, { name, onclick: () => take(name) }, label));
  const take = (tool) => {
    stage.element.dataset.tool = tool;
    for (const button of buttons) button.setAttribute("aria-pressed", button.name === tool);
  };
  const undo = make("button", {}, "Undo");
  const refresh = () => (undo.disabled = !marks.strokes.length);
  undo.onclick = () => {
    marks.undo();
    refresh();
  };
  onkeydown = (event) => {
    if ((event.ctrlKey || event.metaKey) && event.key === "z" && undo.isConnected) undo.click();
  };
  take("good");
  refresh();
  watchPen(stage.root, marks, () => stage.element.dataset.tool, refresh);
  watchMarkingKeys(stage, (part, tool) => {
    marks.toggle(part, tool);
    refresh();
  });

  const toolbar = make("div.toolbar", {}, make("div.segments", {}, ...buttons), undo, cases.button, make("span.help", {}, HELP));
  const key = make("p.help", {}, "A diamond with × means one of the branches; with + it means all of them, in any order. A small map appears when the model goes on beyond the edge.");
  return {
    content: make("section.work", {}, make("p.prose", {}, study.wording.marking), toolbar, stage.element, key, cases.panel),
    onShow: () => answers.set(`seen/${log}/${letter}`, true),
    remark: () => `${marks.count("good")} good, ${marks.count("bad")} bad`,
  };
}
