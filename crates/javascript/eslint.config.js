import js from "@eslint/js";
import globals from "globals";

const constants = {
  MODULE_IN_BASE64: "readonly",
  OHM_GRAMMAR: "readonly",
  PACKAGE_VERSION: "readonly",
};

export default [
  js.configs.recommended,
  {
    rules: {
      ...{ eqeqeq: "error", "no-var": "error", "prefer-const": "error" },
      // The package must work under a content security policy.
      ...{ "no-eval": "error", "no-new-func": "error" },
      // An action needs a parameter for each child.
      "no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
    },
  },
  {
    files: ["js/**"],
    languageOptions: { globals: { ...globals["shared-node-browser"], ...constants } },
  },
  {
    files: ["js/platform/node.js", "tests/**", "*.mjs"],
    languageOptions: { globals: globals.node },
  },
];
