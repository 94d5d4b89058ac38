const TOLERANCE = 0.06;
const SETTLING_MS = 250;

let timer;

// Tells the server the size of the window, if it is far from the one that the model was laid out for.
export default function ({ data, setStateValue }) {
  const report = () => {
    const size = [innerWidth, innerHeight];
    if (!data.paused && size.some((side, index) => Math.abs(side / data.size[index] - 1) > TOLERANCE)) setStateValue("size", size);
  };
  report();
  onresize = () => {
    clearTimeout(timer);
    timer = setTimeout(report, SETTLING_MS);
  };
  return () => {
    clearTimeout(timer);
    onresize = null;
  };
}
