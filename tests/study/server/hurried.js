// A participant who runs inside the page, so that many can answer at the same moment.
// It joins, waits for `window.go()`, and resolves to what it entered.
async (seed) => {
  const entered = {};
  const pick = (items) => items[(seed = (seed * 48271) % 2147483647) % items.length];
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const pause = () => new Promise((resolve) => setTimeout(resolve, 50));
  const appears = async (selector) => {
    while (!document.querySelector(selector)) await pause();
    return document.querySelector(selector);
  };
  const next = async () => {
    document.getElementById("next").click();
    await appears("main > section");
  };
  const type = (text) => {
    const box = Object.assign(document.querySelector("textarea"), { value: text });
    box.dispatchEvent(new Event("input"));
    return text;
  };
  const choose = () => {
    const label = pick(all(".choices label"));
    label.click();
    return label.textContent;
  };

  const signal = new Promise((resolve) => (window.go = resolve));
  (await appears(".consent input")).click();
  document.querySelector("main button").click();
  await signal;
  entered.background = choose();
  await next();
  for (const letter of "ABC") {
    await next();
    await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
    const picture = document.querySelector(".stage").shadowRoot;
    const isInView = (task) => {
      const { x, y, width, height } = task.getBoundingClientRect();
      return task.contains(picture.elementFromPoint(x + width / 2, y + height / 2));
    };
    for (const pen of ["good", "bad"]) {
      document.querySelector(`button.${pen}`).click();
      const task = pick(all('.node[data-pen=""]', picture).filter(isInView));
      const { x, y, width, height } = task.getBoundingClientRect();
      const pointer = { clientX: x + width / 2, clientY: y + height / 2, pointerId: 1, isPrimary: true, bubbles: true };
      for (const type of ["pointerdown", "pointerup"]) task.dispatchEvent(new PointerEvent(type, pointer));
      entered[`mark/0/${letter}/${task.id}`] = pen;
      await pause();
    }
  }
  await next();
  const order = [...pick(["ABC", "ACB", "BAC", "BCA", "CAB", "CBA"])];
  order.forEach((letter, at) => document.querySelector(`button[name=${letter}][value="${at + 1}"]`).click());
  entered["ranking/0"] = Object.fromEntries(order.map((letter, at) => [letter, at + 1]));
  entered["reason/0"] = type(`Reason ${seed}`);
  await next();
  entered["choice/0"] = all(".slider output").map(({ value }) => Number(value.match(/[\d.]+/)[0]));
  await next();
  entered["reply/0"] = choose();
  entered["reply/1"] = type(`Remark ${seed}`);
  await next();
  return entered;
}
