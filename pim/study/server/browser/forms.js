import { choices, make } from "./dom.js";

export function textAnswer({ study, answers }, key, question) {
  const box = make("textarea", { rows: 3, maxLength: study.limits.text, value: answers.get(key) ?? "" });
  box.oninput = () => answers.type(key, box.value);
  return make("label.question", {}, make("span", {}, question), box);
}

function choiceAnswer({ answers }, key, question, options) {
  const buttons = choices(key, options, answers.get(key), (option) => answers.set(key, option));
  return make("fieldset.question", {}, make("legend", {}, question), buttons);
}

export function background(step) {
  const question = choiceAnswer(step, "background", "What is your background?", step.study.wording.backgrounds);
  return {
    content: make("section.sheet", {}, question),
    missing: () => !step.answers.get("background") && "Choose one to go on",
  };
}

export function questions(step) {
  const asked = step.study.wording.questions.map(({ text, choices: options }, index) =>
    (options.length ? choiceAnswer : textAnswer)(step, `reply/${index}`, text, options),
  );
  return { content: make("section.sheet", {}, ...asked) };
}
