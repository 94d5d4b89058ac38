import { make } from "./dom.js";
import { picture } from "./requests.js";
import { Stage } from "./stage.js";
import { casesPanel } from "./variants.js";

const SLIDERS = [
  ["Behaviour kept", (value) => `${value}%`],
  ["Activities", (value) => `top ${value}`],
];

export async function sliders({ study, answers, log }) {
  const { stops } = study.logs[log];
  let moves = answers.keysUnder(`move/${log}/`).length;
  // A random start, because people stay close to wherever they begin.
  const setting = (answers.get(`move/${log}/${moves - 1}`) ?? stops[Math.floor(Math.random() * stops.length)]).slice(0, 2);
  const record = () => answers.set(`move/${log}/${Math.min(moves++, study.limits.moves - 1)}`, [...setting, Date.now()]);
  const wanted = () => stops.find(([percentile, topK]) => percentile === setting[0] && topK === setting[1])[2];

  const stage = new Stage();
  const draw = async () => {
    const number = wanted();
    const svg = await picture(log, number);
    if (number === wanted()) stage.show(svg);
  };
  const slider = ([name, format], axis) => {
    const values = [...new Set(stops.map((stop) => stop[axis]))];
    const shown = make("output", { value: format(setting[axis]) });
    const range = make("input", { type: "range", min: 0, max: values.length - 1, value: values.indexOf(setting[axis]), ariaLabel: name });
    range.oninput = () => {
      setting[axis] = values[range.value];
      range.ariaValueText = shown.value = format(setting[axis]);
      record();
      draw();
    };
    return make("div.slider", {}, make("span", {}, name), shown, range);
  };

  const [cases] = await Promise.all([casesPanel(log), draw()]);
  const toolbar = make("div.toolbar", {}, ...SLIDERS.map(slider), cases.button);
  const key = make("p.help", {}, "The model is blue. Yellow paths show where cases depart from it.");
  return {
    content: make("section.work", {}, make("p.prose", {}, study.wording.sliders), toolbar, stage.element, key, cases.panel),
    onShow: () => moves || record(),
    next: "This one suits me",
    onNext: () => answers.set(`choice/${log}`, [...setting]),
  };
}
