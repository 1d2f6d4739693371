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
    // Max's js object runs ES5, with these globals.
    files: ["clients/max/**/*.js"],
    languageOptions: {
      ecmaVersion: 5,
      sourceType: "script",
      globals: {
        arrayfromargs: "readonly",
        error: "readonly",
        exports: "readonly",
        jsarguments: "readonly",
        messagename: "readonly",
        outlet: "readonly",
        outlets: "writable",
        require: "readonly",
      },
    },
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
