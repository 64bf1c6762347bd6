// Errors in the form that ohm-js gives them: `message` with an excerpt, `shortMessage` without.

import { Interval } from "./interval.js";

/** @import { Diagnostic, Halt } from "./engine/types.js" */

/**
 * @param {string} shortMessage
 * @param {Interval | null} interval
 * @param {string[]} hints
 */
export function placed(shortMessage, interval, hints = []) {
  const excerpt = interval?.getLineAndColumnMessage() ?? "";
  const message = excerpt + shortMessage + hints.map((hint) => `\nHint: ${hint}`).join("");
  return { message, shortMessage, interval: interval ?? undefined };
}

/**
 * A warning or an error of Ohmic's, as data.
 * @param {Diagnostic} diagnostic
 * @param {string} text That it is about.
 */
export function describe({ code, message, span, hints }, text, wording = capitalized(message)) {
  return { code, ...placed(wording, span && new Interval(text, ...span), hints), hints };
}

/**
 * @template {{ message: string }} Details
 * @param {Details} details
 */
export function errorOf(details) {
  return Object.assign(new Error(details.message), details);
}

/**
 * Why a match could not start or go on.
 * @param {Halt} halt
 * @param {string} text The start rule or the input.
 */
export function haltError({ offset, code, message, hints }, text) {
  // An input that reaches a limit may be one enormous line, which is no use as an excerpt.
  if (code === "limit" && offset !== null) {
    const interval = new Interval(text, offset, offset);
    const { lineNum, colNum } = interval.getLineAndColumn();
    const shortMessage = capitalized(message);
    const whole = `Line ${lineNum}, col ${colNum}: ${message}`;
    return errorOf({ code, message: whole, shortMessage, interval, hints });
  }
  return errorOf(
    describe({ code, message, span: offset === null ? null : [offset, offset], hints }, text),
  );
}

/**
 * A function that stands for a part of ohm-js that Ohmic lacks.
 * @param {string} name
 * @param {string} advice
 * @returns {() => never}
 */
export function unsupported(name, advice) {
  return function () {
    throw errorOf({ code: "unsupported", message: `Ohmic does not support ${name}: ${advice}` });
  };
}

/**
 * Names a value that has the wrong type.
 * @param {any} value
 */
export function unexpected(value) {
  if (value === null || value === undefined) return String(value);
  if (typeof value.toString !== "function") return "Object";
  return `${value.constructor?.name ?? "Object"}: ${JSON.stringify(String(value))}`;
}

/** @param {string} text */
function capitalized(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
