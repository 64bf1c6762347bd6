// The programs that check the package. Run as a script, this installs them and prints their folder.

import { fileURLToPath } from "node:url";
import { install } from "../../../tests/peers/support.mjs";

export const tools = install("javascript-tools", {
  "@eslint/js": "9.39.5",
  "@types/node": "20.19.9",
  esbuild: "0.25.12",
  eslint: "9.39.5",
  globals: "17.15.0",
  jest: "29.7.0",
  "playwright-core": "1.66.1",
  prettier: "3.10.3",
  typescript: "5.9.3",
});

if (process.argv[1] === fileURLToPath(import.meta.url)) console.log(tools.modules);
