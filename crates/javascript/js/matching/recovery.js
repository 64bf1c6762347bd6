import { recover } from "../engine/engine.js";
import { describe } from "../errors.js";
import { Interval } from "../interval.js";
import { Tree } from "../semantics/tree.js";

/**
 * @import { Seat } from "../engine/engine.js"
 * @import { Span } from "../engine/types.js"
 * @import { MatchResult } from "./result.js"
 */

/**
 * Gives a result all its syntax errors, and a tree even if it failed.
 * @param {MatchResult} result
 * @param {Seat} [seat] Of the matcher that has just given it.
 */
export function recovered(result, seat) {
  if (result.succeeded()) return Object.assign(result, { errors: [], discarded: [] });
  const { input } = result;
  const { errors, discarded, flat } = recover(result._job, input, seat);
  const interval = (/** @type {Span} */ span) => new Interval(input, ...span);
  result._tree = new Tree(result._grammar, input, flat);
  return Object.assign(result, {
    errors: errors.map(({ diagnostic, span, repair }) => ({
      ...describe({ ...diagnostic, span }, input),
      repair: repair.map(({ span, text }) => ({ interval: interval(span), text })),
    })),
    discarded: discarded.map(interval),
  });
}
