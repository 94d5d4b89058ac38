function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function fill(frame, { columns, rows, more }, send) {
  const [head, body] = frame.querySelector("table").children;
  head.replaceChildren();
  body.replaceChildren();
  const titles = add(head, "tr");
  for (const { name, figures, order } of columns) {
    const title = add(titles, "th", { className: figures ? "figures" : "", ariaSort: order });
    add(title, figures ? "button" : "span", { textContent: name, onclick: () => figures && send({ column: name }) });
  }
  for (const { item, cells } of rows) {
    const row = add(body, "tr");
    row.dataset.item = item;
    cells.forEach(({ text, note, bar }, index) => {
      const cell = add(row, "td", { className: columns[index].figures ? "figures" : "", title: `${text}\n${note}`.trim() });
      add(cell, "span", { textContent: text });
      if (note) add(cell, "small", { textContent: note });
      if (bar !== null) add(add(cell, "i"), "i").style.width = `${100 * bar}%`;
    });
  }
  Object.assign(frame.querySelector(".more"), { textContent: more, hidden: !more, onclick: () => send({}) });
}

function mark(frame, item) {
  for (const row of frame.querySelectorAll("tbody tr")) row.ariaSelected = row.dataset.item === `${item}`;
  return frame.querySelector('[aria-selected="true"]');
}

export default function ({ parentElement, data, setTriggerValue }) {
  const frame = parentElement.querySelector(".rows");
  const send = (action) => setTriggerValue("action", action);
  const choose = (row) => {
    if (!row) return;
    mark(frame, row.dataset.item).scrollIntoView({ block: "nearest" });
    send({ item: Number(row.dataset.item) });
  };
  const table = JSON.stringify(data.table);
  if (table !== frame.table) fill(frame, data.table, send);
  if (table !== frame.table || data.chosen !== frame.chosen) {
    const row = mark(frame, data.chosen);
    if (data.chosen !== frame.chosen) row?.scrollIntoView({ block: "nearest" });
  }
  Object.assign(frame, { table, chosen: data.chosen });
  frame.querySelector("tbody").onclick = (event) => choose(event.target.closest("tr"));
  frame.onkeydown = (event) => {
    const step = { ArrowDown: "nextElementSibling", ArrowUp: "previousElementSibling" }[event.key];
    if (!step) return;
    event.preventDefault();
    choose(frame.querySelector('[aria-selected="true"]')?.[step]);
  };
}
