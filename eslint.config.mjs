import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

export default defineConfig(
  { ignores: ["build/", "build-*/"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error" } },
  { files: ["**/*.mjs"], languageOptions: { globals: globals.node } },
  {
    // These hand functions to the browser to run.
    files: ["tests/clients/web/**", "tests/bench/web/**"],
    languageOptions: { globals: globals.browser },
  },
  {
    files: ["clients/web/**/*.{ts,tsx}"],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
    },
  },
);
