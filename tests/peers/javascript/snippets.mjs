// Cuts programs into statements, damages them, and asks a grammar about them.

import fs from "node:fs";
import path from "node:path";
import { run, scratchFolder } from "../support.mjs";

/** What takes a token's place, or goes before it. */
export const ES5_PIECES = [
  ..."{ } ( ) [ ] . ; , < > <= >= == != === !== + - * % ++ -- << >> >>> & | ^ ! ~ && ||".split(" "),
  ..."? : = += -= *= %= <<= >>= >>>= &= |= ^= / /= => ** ... ` # @ \\ ' \"".split(" "),
  ..."break case catch continue debugger default delete do else finally for function if".split(" "),
  ..."in instanceof new return switch this throw try typeof var void while with".split(" "),
  ..."class const enum let yield get set null true x é \\u0061 0 1. .5 08 017 0x 1e".split(" "),
  ..."'s' /r/g /[/]/ /^\\d/ [] {} () /* */ // /**/ <!-- -->".split(" "),
  ...["\n", "\n", "\n", "\r", "\u2028", "/*\n*/", "\u00a0", " "],
];

/** The message of the syntax error that `action` throws, or null. */
export function errorOf(action) {
  try {
    action();
    return null;
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    return error.message;
  }
}

/** Extends acorn with a list of the errors that it was made to pass over, and mends one fault. */
export function mendSlash(Parser) {
  return class extends Parser {
    excused = [];

    // acorn takes `/=` for an operator even where only an operand can follow: `var a\n/=/.b`.
    parseExprAtom(...args) {
      if (this.type === Parser.acorn.tokTypes.assign && this.value === "/=") {
        this.excused.push("fault of acorn: a pattern that starts with `=`");
        this.type = Parser.acorn.tokTypes.slash;
        this.pos = this.start + 1;
      }
      return super.parseExprAtom(...args);
    }
  };
}

/** The statements of a program that are short enough to read in a report. */
export function statementsOf(text, program) {
  const statements = [];
  const pending = [program];
  for (let node; (node = pending.pop());) {
    if (/(Statement|Declaration)$/.test(node.type) && node.end - node.start <= 400) {
      statements.push(text.slice(node.start, node.end));
    }
    for (const child of Object.values(node).flat()) if (child?.type) pending.push(child);
  }
  return statements;
}

/** Deletes, doubles or changes one token. `parse` runs acorn with further options. */
export function damage(text, { random, pieces, parse }) {
  const tokens = [];
  errorOf(() => parse(text, { onToken: tokens, allowReturnOutsideFunction: true }));
  const { start, end } = random.pick(tokens.slice(0, -1)) ?? { start: 0, end: 0 };
  const token = text.slice(start, end);
  const replacement = random.pick([
    () => "",
    () => `${token} ${token}`,
    () => `\n${token}`,
    () => random.pick(pieces),
    () => `${random.pick(pieces)} ${token}`,
    () => random.damage(token, [..."\\/'\"([{)]}*+?|^.-exu089\n"]),
  ])();
  return text.slice(0, start) + replacement + text.slice(end);
}

const folder = scratchFolder();

/** Runs a program that prints a line for each file, and gives the line for each text. */
export function linesFor(texts, program, args) {
  const lines = [];
  for (let start = 0; start < texts.length; start += 5000) {
    const batch = texts.slice(start, start + 5000);
    const files = batch.map((_, index) => path.join(folder, `${index}.js`));
    files.forEach((file, index) => fs.writeFileSync(file, batch[index]));
    const { stdout, stderr } = run(program, [...args, ...files]);
    if (!stdout && batch.length > 1) throw new Error(`${program} printed nothing\n${stderr}`);
    lines.push(...stdout.split("\n").slice(0, batch.length));
  }
  return lines;
}

/** Whether each text matches. `args` name the grammar, for `ohmic match`. */
export function verdicts(texts, program, args) {
  const lines = linesFor(texts, program, ["match", "--format", "json", ...args]);
  return lines.map((line) => JSON.parse(line).ok);
}
