const SHOWN_AS_TEXT = ["rank", "cases", "share", "cumulative", "duration"];

// Ticks stay in the browser, also from one page of the list to the next, until they are used.
class VariantList {
  ticked = new Map(); // a variant's id to its cases

  constructor(frame) {
    this.frame = frame;
    this.body = frame.querySelector("tbody");
    this.all = frame.querySelector("thead input");
    this.all.onchange = () => this.tick(this.rows, this.all.checked);
    for (const button of frame.querySelectorAll('button:not([name="fit"])')) {
      button.onclick = () => this.send("filter", { ids: [...this.ticked.keys()], keep: button.name === "keep" });
    }
    frame.querySelector('button[name="fit"]').onclick = () => {
      this.send("fit", { ids: [...this.ticked.keys()] });
      this.ticked.clear();
      this.tick([], false);
    };
  }

  update({ rows, opened, height }, send) {
    this.send = send;
    this.frame.style.height = `${height}px`;
    const content = JSON.stringify(rows);
    if (content !== this.content) {
      const isOtherPage = String(rows.map(({ id }) => id)) !== String(this.rows?.map(({ id }) => id));
      [this.content, this.rows] = [content, rows];
      this.frame.classList.toggle("untimed", rows[0].duration === null);
      this.body.replaceChildren(...rows.map((row) => this.line(row)));
      if (isOtherPage) this.frame.scrollTo(0, 0);
      this.tick([], false);
    }
    rows.forEach(({ id }, index) => this.body.children[index].setAttribute("aria-current", id === opened));
  }

  line(row) {
    const line = Object.assign(document.createElement("tr"), { tabIndex: 0 });
    const cell = (name) => Object.assign(line.insertCell(), { className: name });
    const box = Object.assign(document.createElement("input"), { type: "checkbox", ariaLabel: `Select variant ${row.id + 1}` });
    box.onchange = () => this.tick([row], box.checked);
    cell("pick").append(box);
    const texts = { ...row, rank: (row.id + 1).toLocaleString("en"), cases: row.cases.toLocaleString("en") };
    for (const name of SHOWN_AS_TEXT) cell(name).textContent = texts[name];
    line.classList.toggle("must-fit", row.must_fit);
    line.style.setProperty("--bar", row.bar);
    cell("trace").innerHTML = row.svg;
    const open = ({ target }) => target.closest(".pick") || this.send("open", { id: row.id });
    line.onclick = open;
    line.onkeydown = (event) => event.key === "Enter" && open(event);
    return line;
  }

  tick(rows, on) {
    for (const { id, cases } of rows) on ? this.ticked.set(id, cases) : this.ticked.delete(id);
    this.body.querySelectorAll("input").forEach((box, index) => (box.checked = this.ticked.has(this.rows[index].id)));
    this.all.checked = this.rows.every(({ id }) => this.ticked.has(id));
    const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
    const cases = [...this.ticked.values()].reduce((sum, count) => sum + count, 0);
    this.frame.querySelector("output").value = `${counted(this.ticked.size, "variant")}, ${counted(cases, "case")}`;
    this.frame.querySelector(".actions").hidden = !this.ticked.size;
    this.frame.querySelector(".hint").hidden = this.ticked.size > 0;
  }
}

export default function ({ parentElement, data, setTriggerValue }) {
  const frame = parentElement.querySelector(".variants");
  frame.list ??= new VariantList(frame);
  frame.list.update(data, setTriggerValue);
}
