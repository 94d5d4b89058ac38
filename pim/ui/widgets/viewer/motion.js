export const GLIDE = { duration: 260, easing: "cubic-bezier(0.33, 1, 0.68, 1)" };

export const mayMove = () => !matchMedia("(prefers-reduced-motion: reduce)").matches;
