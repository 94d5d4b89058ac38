// Sets `timed` to the milliseconds from the next click or key until the page has come to rest.
(/** @type {string} */ busy) => {
  const REST_MS = 600;
  let [began, last] = [0, 0];
  for (const type of ["click", "keydown"]) addEventListener(type, () => (began ||= performance.now()), { capture: true });
  const timed = new Promise((resolve) => {
    const timer = setInterval(() => {
      const now = performance.now();
      if (document.querySelector(busy)) last = now;
      if (!began || now - Math.max(last, began) < REST_MS) return;
      clearInterval(timer);
      resolve(Math.max(last - began, 1));
    }, 10);
  });
  Object.assign(window, { timed });
};
