// What the engine needs in a browser or a bundle. The module is part of the script there, since
// fetching it would need an `await`.

export const { TextDecoder, TextEncoder } = globalThis;

/** @returns {BufferSource} */
export function moduleBytes() {
  const text = atob(MODULE_IN_BASE64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}
