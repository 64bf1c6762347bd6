// Colours for Ohm's syntax. It must cope with any half-typed text, so it only cuts tokens.

/** @typedef {{ start: number, end: number, style: string }} Stretch Indexes in the shown text. */

const NAME = String.raw`[\p{L}_][\p{L}\p{N}_]*`;
const PARAMETERS = String.raw`(?:<[^<>"\n]{0,200}>)?`;
const DESCRIPTION = String.raw`\([^)\n]{0,200}\)`;
const DEFINES = String.raw`\s{0,200}[:+]?=`;

/** The first pattern that matches wins. */
const PATTERNS = {
  example: String.raw`//[+-][ \t]*".*`,
  comment: String.raw`//.*|/\*[^]*?(?:\*/|$)`,
  terminal: String.raw`"(?:[^"\\\n]|\\.)*"?`,
  case: String.raw`--[ \t]*${NAME}`,
  description: `${DESCRIPTION}(?=${DEFINES})`,
  definition: String.raw`${NAME}(?=${PARAMETERS}[ \t]*(?:${DESCRIPTION})?${DEFINES})`,
  grammar: String.raw`${NAME}(?=\s{0,200}(?:<:|\{(?!\s*\d)))`,
  label: String.raw`${NAME}:|\$${NAME}`,
  syntactic: String.raw`[\p{Lu}_][\p{L}\p{N}_]*`,
  lexical: NAME,
  operator: String.raw`<:|[:+]?=|\.\.\.?|[|*+?~&#]`,
};
const STYLES = Object.keys(PATTERNS);
const TOKEN = new RegExp(`(${Object.values(PATTERNS).join(")|(")})`, "gu");

/**
 * @param {string} text
 * @returns {Stretch[]}
 */
export function highlightOhm(text) {
  return Array.from(text.matchAll(TOKEN), (match) => ({
    start: match.index,
    end: match.index + match[0].length,
    style: `token-${STYLES[match.findIndex((group, index) => index > 0 && group) - 1]}`,
  }));
}
