// The little that JavaScript reads from a grammar's text by itself.

const NAME = String.raw`[\p{L}_][\p{L}\p{N}_]*`;
const COMMENT = String.raw`//.*|/\*[^]*?\*/`;
const GAP = String.raw`(?:[\x00- ]|//.*(?!.)|/\*(?:[^*]|\*(?!/))*\*/)*`;

/** @type {Record<string, RegExp>} Letter classes are slow to compile, so each waits for its use. */
const patterns = {};

/**
 * @param {string} source
 * @param {string} flags
 */
function pattern(source, flags = "u") {
  return (patterns[source] ??= new RegExp(source, flags));
}

/**
 * Every name that stands after `<:`, also in a comment or a terminal.
 * @param {string} text
 */
export function parentNames(text) {
  if (!text.includes("<:")) return [];
  const found = text.matchAll(pattern(`<:(?=${GAP}(${NAME}))`, "gu"));
  return [...new Set(Array.from(found, (match) => match[1]))];
}

/**
 * The name by which the grammar at the start of `text` knows its parent.
 * @param {string} text
 */
export function parentName(text) {
  if (!text.includes("<:")) return undefined;
  return pattern(`^${GAP}${NAME}${GAP}<:${GAP}(${NAME})`).exec(text)?.[1];
}

/**
 * The name at the start of `text`.
 * @param {string} text
 */
export function firstName(text) {
  return pattern(`^${NAME}`).exec(text)?.[0] ?? text;
}

/**
 * The name of the last grammar that starts in `text`, and of its parent.
 * @param {string} text
 */
export function lastHeading(text) {
  const bare = text.replace(pattern(String.raw`"(?:[^"\\\n]|\\.)*"|${COMMENT}`, "g"), " ");
  const heading = String.raw`(?:^|\})\s*(${NAME})\s*(?:<:\s*(${NAME})\s*)?\{(?!\s*\d)`;
  const [, name, parent] = [...bare.matchAll(pattern(heading, "gu"))].at(-1) ?? [];
  return { name, parent };
}

/**
 * Whether there is nothing but spaces and comments.
 * @param {string} text
 */
export function isBlank(text) {
  return pattern(`^${GAP}$`).test(text);
}

/**
 * The operator of the rule that is written in `text`, and where its body starts.
 * @param {string} text
 */
export function ruleHead(text) {
  const head = pattern(String.raw`^(?:\([^)]*\)|${COMMENT}|[^=(/])*?([+:]?=)${GAP}`).exec(text);
  return { operator: head?.[1], bodyStart: head?.[0].length ?? 0 };
}

/**
 * An alternative without the `-- name` at its end.
 * @param {string} text
 */
export function withoutCaseName(text) {
  const dashes = text.lastIndexOf("--");
  return dashes > text.lastIndexOf('"') ? text.slice(0, dashes).trimEnd() : text;
}

/**
 * A rule is syntactic unless its first character changes in upper case.
 * @param {string} name
 */
export function isSyntactic(name) {
  return name[0] === name[0].toUpperCase();
}
