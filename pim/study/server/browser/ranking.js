import { make } from "./dom.js";
import { textAnswer } from "./forms.js";
import { Marks } from "./pens.js";
import { picture } from "./requests.js";
import { Stage } from "./stage.js";

const PLACES = ["1st", "2nd", "3rd", "4th", "5th", "6th"];

// Whoever had the place swaps with the newcomer, and the last model takes the last free place.
function placed(places, letters, letter, place) {
  const holder = letters.find((other) => places[other] === place) ?? letter;
  const given = Object.entries({ ...places, [holder]: places[letter], [letter]: place }).filter(([, at]) => at);
  const result = Object.fromEntries(given);
  if (given.length === letters.length - 1) {
    result[letters.find((other) => !result[other])] = letters.findIndex((_, at) => !given.some(([, taken]) => taken === at + 1)) + 1;
  }
  return result;
}

export async function ranking(step) {
  const { study, answers, log } = step;
  const { letters } = study.logs[log];
  const pictures = await Promise.all(letters.map((letter) => picture(log, letter)));
  const places = () => answers.get(`ranking/${log}`) ?? {};
  const refresh = () => {
    for (const button of content.querySelectorAll(".segments button")) {
      button.setAttribute("aria-pressed", places()[button.name] === Number(button.value));
    }
  };

  const stage = new Stage();
  const tabs = letters.map((letter, index) => make("button.model", { onclick: () => show(index) }, `Model ${letter}`));
  const show = (index) => {
    if (tabs[index].ariaCurrent === "true") return;
    tabs.forEach((tab, at) => (tab.ariaCurrent = at === index));
    stage.show(pictures[index], letters[index]);
    new Marks(answers, log, letters[index]).showOn(stage.root);
  };
  const row = (letter, index) => {
    const choose = (place) => {
      answers.set(`ranking/${log}`, placed(places(), letters, letter, place));
      refresh();
    };
    const buttons = letters.map((_, at) => make("button", { name: letter, value: at + 1, onclick: () => choose(at + 1) }, PLACES[at]));
    const group = make("div.segments", { role: "group", ariaLabel: `Place of model ${letter}` }, ...buttons);
    return make("div.place", {}, tabs[index], group);
  };

  const reason = textAnswer(step, `reason/${log}`, study.wording.reason);
  const help = make("p.help", {}, "Press a model's name to see it again.");
  const ballot = make("div.ballot", {}, make("p.prose", {}, study.wording.ranking), help, ...letters.map(row), reason);
  const content = make("section.ranking", {}, stage.element, ballot);
  show(0);
  refresh();
  const missing = () => {
    if (Object.keys(places()).length < letters.length) return "Give every model a place";
    return !answers.get(`reason/${log}`)?.trim() && "Say why, in a few words";
  };
  return { content, missing };
}
