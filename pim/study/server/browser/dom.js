export const byId = (id) => document.getElementById(id);

// `make("p.note", {hidden: true}, "text", child)`. Strings become text, never markup.
export function make(selector, properties = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = Object.assign(document.createElement(tag), properties);
  element.classList.add(...classes);
  element.append(...children.filter(Boolean));
  return element;
}

export function choices(name, options, chosen, onChoose) {
  const choice = (option) =>
    make("label", {}, make("input", { type: "radio", name, checked: option === chosen, onchange: () => onChoose(option) }), option);
  return make("div.choices", {}, ...options.map(choice));
}

export function showStatus(state) {
  const texts = { saved: "Saved", saving: "Saving…", offline: "No connection, retrying…" };
  Object.assign(byId("saving"), { className: state, textContent: texts[state] });
}
