import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

export default [
  { ignores: ["web/dist", "web/generated"] },
  js.configs.recommended,
  ...typescript.configs.strict.map((config) => ({ ...config, files: ["**/*.ts"] })),
  { languageOptions: { globals: globals.browser } },
  { files: ["src/**/*.js", "tests/**/*.js"], languageOptions: { sourceType: "script" } },
  { files: ["web/*.js", "web/tests/*.js"], languageOptions: { globals: globals.node } },
];
