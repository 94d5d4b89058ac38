import js from "@eslint/js";
import globals from "globals";
import exempt from "./.ci/exempt-javascript.js";

export default [
  { ignores: [...exempt, ".venv", "build", "dist"] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" },
  },
];
