import { make } from "./dom.js";
import { picture } from "./requests.js";

let panelOpen = false; // carries over from one model to the next

function coverageText({ cases, variants, shown, coverage }) {
  const which = shown < variants ? `The ${shown} most frequent of ${variants.toLocaleString("en")} variants cover` : "Together they cover";
  return `Each row is a variant: an order of activities, with the number and share of cases that followed it. ${which} ${coverage} of the ${cases.toLocaleString("en")} cases.`;
}

const chevrons = async (log) => make("div.chevrons", { innerHTML: await picture(log, "variants"), tabIndex: 0 });

export async function variants({ study, log }) {
  const introduction = study.wording.introductions[log];
  const texts = [introduction && make("p.prose", {}, introduction), make("p", {}, coverageText(study.logs[log]))];
  return { content: make("section.work", {}, ...texts, await chevrons(log)) };
}

// The variants under a model, as its evidence, and the button that shows them.
export async function casesPanel(log) {
  const panel = await chevrons(log);
  const button = make("button.cases", {}, "Cases");
  const show = (open) => {
    panelOpen = open;
    panel.hidden = !open;
    button.setAttribute("aria-pressed", open);
  };
  button.onclick = () => show(!panelOpen);
  show(panelOpen);
  return { panel, button };
}
