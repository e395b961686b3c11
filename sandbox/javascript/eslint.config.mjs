import js from "@eslint/js";

const globals = { console: "readonly", process: "readonly" };

export default [
  js.configs.recommended,
  { languageOptions: { globals }, rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" } },
  { files: ["**/lib/*.js"], languageOptions: { sourceType: "commonjs", globals: { __dirname: "readonly" } } },
];
