// Browsers grant the whole screen only just after a click; a link into presentation mode fills the window instead.
let asked = false;

export default function () {
  if (!asked) document.documentElement.requestFullscreen?.().catch(() => {});
  asked = true;
  return () => {
    asked = false;
    if (document.fullscreenElement) document.exitFullscreen();
  };
}
