// Sets a slider and resolves to the milliseconds until the new model is painted, and until its overlay is too.
([range, viewer, value]) =>
  new Promise((resolve) => {
    const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(() => done(performance.now() - began))));
    const before = viewer.querySelector(".canvas > svg");
    let model;
    const observer = new MutationObserver(() => {
      if (viewer.querySelector(".canvas > svg") === before) return;
      model ??= painted();
      if (viewer.ariaBusy === "true") return;
      observer.disconnect();
      resolve(Promise.all([model, painted()]));
    });
    observer.observe(viewer, { subtree: true, childList: true, attributeFilter: ["aria-busy"] });
    const began = performance.now();
    range.value = value;
    range.dispatchEvent(new Event("input"));
  })
