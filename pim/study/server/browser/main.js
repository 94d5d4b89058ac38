import { Answers } from "./answers.js";
import { byId, make } from "./dom.js";
import { background, questions } from "./forms.js";
import { marking } from "./marking.js";
import { StepHistory, onSinglePress, whenOvertaken } from "./navigation.js";
import { ranking } from "./ranking.js";
import { Refused, request } from "./requests.js";
import { sliders } from "./sliders.js";
import { variants } from "./variants.js";

// Each resolves to `content`. It may add `missing()` (what keeps the participant from going on), `remark()`, `next`, `onShow()` and `onNext()`.
const STEPS = { background, variants, marking, ranking, sliders, questions };

const [header, main, footer] = ["header", "main", "footer"].map((tag) => document.querySelector(tag));
const notice = (text) => main.replaceChildren(make("p.notice", {}, text));
let study, answers, turn = 0;
const stepHistory = new StepHistory((from, to) => !footer.hidden && !study.steps.slice(to, from).some((_, at) => isOneWay(to + at)), go);

// The server no longer knows this participant, the consent text has changed, or an answer is final: start from what it knows.
addEventListener("unhandledrejection", (event) => {
  if (!(event.reason instanceof Refused)) return;
  event.preventDefault();
  answers?.forget();
  location.reload();
});

document.onvisibilitychange = () => answers?.timer && answers.send(); // the tab may be closing in mid-sentence
whenOvertaken(() => answers?.shelf, () => answers.send().then(start));

async function start() {
  study = await request("state", null, () => notice("The study cannot be reached. Retrying…"));
  document.title = study.wording.title;
  if (!study.participant) return welcome();
  answers = new Answers(study);
  header.hidden = false;
  byId("withdraw").onclick = () => byId("leaving").showModal();
  byId("delete").onclick = withdraw;
  if (answers.get("finished")) return thanks();
  go(Math.max(study.steps.findIndex(({ id }) => id === answers.get("step")), 0));
}

function sheet(title, ...content) {
  turn++;
  stepHistory.enter(0); // before and after the steps, Back leaves
  footer.hidden = true;
  main.replaceChildren(make("section.sheet", {}, make("h2", {}, title), ...content));
}

function welcome() {
  const { title, instructions, consent } = study.wording;
  const begin = make("button.primary", { disabled: true }, "Start");
  const agreed = make("input", { type: "checkbox", onchange: () => (begin.disabled = !agreed.checked) });
  begin.onclick = async () => {
    begin.disabled = true;
    await request("join", { consent }, () => (begin.textContent = "No connection, retrying…"));
    await start();
    if (!study.participant) notice("This study needs a cookie to keep your answers together. Please allow it and reload.");
  };
  const agreement = make("label", {}, agreed, "I have read this and agree to take part");
  sheet(title, make("p.prose", {}, instructions), make("div.consent", {}, make("p.prose", {}, consent), agreement), begin);
}

async function go(index) {
  const { id, title } = study.steps[index];
  const [kind, log, letter] = id.split("/");
  const mine = ++turn;
  stepHistory.enter(index);
  showProgress(title, index);
  notice("Loading…");
  byId("next").disabled = byId("back").disabled = true;
  answers.onChange = null;
  answers.set("step", id);
  const step = await STEPS[kind]({ study, answers, log, letter });
  if (mine !== turn) return;
  main.replaceChildren(step.content);
  step.onShow?.();
  main.scrollTop = 0;
  main.focus(); // the pressed button was disabled meanwhile, and Tab should go on from the top of the step
  showButtons(step, index);
}

function showProgress(title, done) {
  header.querySelector("h1").textContent = title;
  Object.assign(header.querySelector("progress"), { max: study.steps.length, value: done });
}

// The slider task could sway marks and rankings, so there is no way back from it.
const isOneWay = (index) => study.steps[index].id.startsWith("ranking") && study.steps[index + 1]?.id.startsWith("sliders");

function showButtons(step, index) {
  const isLast = index === study.steps.length - 1;
  footer.hidden = false;
  byId("back").disabled = index === 0 || isOneWay(index - 1);
  onSinglePress(byId("back"), () => history.back());
  byId("next").textContent = step.next ?? (isLast ? "Finish" : "Next");
  onSinglePress(byId("next"), () => {
    step.onNext?.();
    if (isLast) answers.set("finished", true);
    return isLast ? thanks() : go(index + 1);
  });
  answers.onChange = () => {
    const missing = step.missing?.();
    byId("next").disabled = Boolean(missing);
    const remark = isOneWay(index) ? "after this step, your marks and rankings are final" : step.remark?.();
    byId("hint").textContent = missing || [`Step ${index + 1} of ${study.steps.length}`, remark].filter(Boolean).join(" · ");
  };
  answers.onChange();
}

async function thanks() {
  showProgress(study.wording.title, study.steps.length);
  sheet("One moment", make("p", {}, "Your last answers are being saved. Please keep this page open."));
  await answers.send();
  const handOver = async () => {
    await answers.post("hand-over");
    location.reload();
  };
  sheet(
    "Thank you",
    make("p", {}, "All your answers are saved, and you can close this page."),
    make("p", {}, `You are participant ${study.participant}. To withdraw later, come back in this browser, or give that number to the person who runs the study.`),
    make("button", { onclick: handOver }, "Let someone else take part on this device"),
  );
}

async function withdraw() {
  answers.forget();
  sheet("One moment", make("p", {}, "Your answers are being deleted. Please keep this page open."));
  await answers.send();
  await answers.post("withdraw");
  header.hidden = true;
  sheet("You have withdrawn", make("p", {}, "All your answers are deleted, and you can close this page."));
}

start();
