// What the engine needs from Node.js. Test runners that imitate a browser hide its globals, so the
// text coders are imported too.

import { readFileSync } from "fs";
import { join } from "path";

export { TextDecoder, TextEncoder } from "util";

/** @returns {BufferSource} */
export function moduleBytes() {
  return readFileSync(join(__dirname, "ohmic.wasm"));
}
