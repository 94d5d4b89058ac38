const TOLERANCE = 0.06;
const SETTLING_MS = 250;

// Tells the server the size of the window, if it is far from the one that the model was laid out for.
export default function ({ data, setStateValue }) {
  let timer;
  const report = () => {
    const size = [innerWidth, innerHeight];
    if (size.some((side, index) => Math.abs(side / data.size[index] - 1) > TOLERANCE)) setStateValue("size", size);
  };
  const onResize = () => {
    clearTimeout(timer);
    timer = setTimeout(report, SETTLING_MS);
  };
  report();
  addEventListener("resize", onResize);
  window.stopWatchingRoom?.();
  return (window.stopWatchingRoom = () => {
    clearTimeout(timer);
    removeEventListener("resize", onResize);
  });
}
