import js from "@eslint/js";
import globals from "globals";

const MARKUP = ["innerHTML", "outerHTML", "insertAdjacentHTML", "setHTMLUnsafe"];

export default [
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-eval": "error", "no-var": "error", "prefer-const": "error" } },
  {
    files: ["page/*.js"],
    languageOptions: { globals: globals.browser },
    rules: {
      // Text from a grammar or an input must never be parsed as markup.
      "no-restricted-properties": [
        "error",
        ...MARKUP.map((property) => ({ property })),
        { object: "document", property: "write" },
      ],
    },
  },
  {
    files: ["browser/*.js"],
    languageOptions: { globals: { ...globals.browser, ...globals.node } },
  },
  { files: ["bench/*.mjs", "peers/**"], languageOptions: { globals: globals.node } },
];
