// Browsers grant the whole screen only just after a click; a link into presentation mode fills the window instead.
let asked = false;

export default function ({ setTriggerValue }) {
  if (!asked) document.documentElement.requestFullscreen?.().catch(() => {});
  asked = true;
  // On the whole screen the browser keeps Escape to itself, and only tells that the screen was left.
  document.onfullscreenchange = () => void (document.fullscreenElement || setTriggerValue("leave", true));
  document.onkeydown = ({ key }) => void (key === "Escape" && setTriggerValue("leave", true));
  return () => {
    asked = false;
    document.onfullscreenchange = document.onkeydown = null;
    if (document.fullscreenElement) document.exitFullscreen();
  };
}
