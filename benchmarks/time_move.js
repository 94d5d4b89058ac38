// Sets a slider and resolves to the milliseconds until the new model, its overlay and its measures are painted.
([range, viewer, value]) =>
  new Promise((resolve) => {
    const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(() => done(performance.now() - began))));
    const before = viewer.querySelector(".canvas > svg");
    const sliders = range.closest(".sliders");
    const observer = new MutationObserver(() => {
      if (viewer.querySelector(".canvas > svg") === before || viewer.ariaBusy === "true") return;
      if (sliders.ariaBusy === "true") return;
      observer.disconnect();
      resolve(painted());
    });
    observer.observe(sliders, { attributeFilter: ["aria-busy"] });
    observer.observe(viewer, { subtree: true, childList: true, attributeFilter: ["aria-busy"] });
    const began = performance.now();
    range.value = value;
    range.dispatchEvent(new Event("input"));
  })
