// Tells whether a text that acorn refuses has only errors that docs/javascript.md lists.

import fs from "node:fs";
import path from "node:path";
import { root } from "../support.mjs";
import { errorOf, mendSlash } from "./snippets.mjs";

const WORDS = "`yield` or `await` in the wrong role";
const HTML_COMMENT = "an HTML-like comment in a module";
const MISSING_VALUE = "`const` without a value";
const LABELLED_FUNCTION = "a labelled function as the body of a statement";
const PRIVATE_NAME = "a private name that is undeclared or deleted";
const STRICT = "the rules of strict mode";
const NO_REFERENCE = "assignment to what is not a reference";
const HASHBANG = "space before a hashbang";

// By acorn's message.
const EARLY_ERRORS = [
  [WORDS, /^Cannot use (keyword )?'?(await|yield)|^(Await|Yield) expression cannot/],
  ["`return` outside a function", /^'return' outside of function/],
  ["`break` or `continue` with nowhere to go", /^Unsyntactic (break|continue)/],
  ["a name or a label declared twice", /already (been )?declared|^Argument name clash/],
  ["`let` as the name of a `let` or `const`", /^let is disallowed/],
  [NO_REFERENCE, /^Assigning to rvalue|^Parenthesized pattern|^Optional chaining .* left-hand/],
  [NO_REFERENCE, /^Object pattern can't|^Only '=' operator|^Rest elements cannot have a default/],
  ["`__proto__` defined twice", /^Redefinition of __proto__/],
  ["`super`, `new.target` or `import.meta` out of place", /^'super' keyword|^super\(\) call/],
  ["`super`, `new.target` or `import.meta` out of place", /^'new.target' can|^Cannot use 'import/],
  ["a faulty or second constructor", /^Constructor can't|^Duplicate constructor/],
  ["a name that a class member may not have", /^Classes (can't|may not) have/],
  ["`arguments` in a field or a static block", /^Cannot use '?arguments/],
  [PRIVATE_NAME, /^Private field/],
  ["an export that is undeclared, doubled or ill-formed", /^Export '|^Duplicate export|^An export/],
  ["an import attribute given twice", /^Duplicate attribute key/],
  ["an escape that a name may not hold", /^Invalid Unicode escape|^Escape sequence in keyword/],
  ["an escape that a name may not hold", /^Unexpected keyword|^The keyword 'enum'/],
  ["a pattern that breaks a rule of its flags or groups", /^Invalid regular expression/],
  [STRICT, /in strict mode|^The keyword '.*' is reserved|^Illegal 'use strict'/],
];

const manual = fs.readFileSync(path.join(root, "docs/javascript.md"), "utf8");
const names = EARLY_ERRORS.map(([name]) => name);
for (const name of [...names, HTML_COMMENT, HASHBANG, MISSING_VALUE, LABELLED_FUNCTION]) {
  if (!manual.includes(`| ${name} |`)) throw new Error(`the manual does not list "${name}"`);
}

/** acorn reads on past the listed errors, so that one cannot hide a syntax error further on. */
function lenient(Parser) {
  return class extends mendSlash(Parser) {
    get strict() {
      return false;
    }

    set strict(_) {}

    raise(position, message) {
      const known = EARLY_ERRORS.find(([, pattern]) => pattern.test(message));
      if (known) this.excused.push(known[0]);
      else super.raise(position, message);
    }

    raiseRecoverable(position, message) {
      this.raise(position, message);
    }

    // acorn's loops over a pattern rely on an error to end them.
    validateRegExpPattern(state) {
      const raise = (_, message) => {
        throw new SyntaxError(message);
      };
      state.parser = { __proto__: this, raiseRecoverable: raise };
      const error = errorOf(() => super.validateRegExpPattern(state));
      if (error) this.raise(state.start, error);
    }

    // Outside any class, acorn would take `#a in b` for a syntax error.
    parseMaybeUnary(...rest) {
      if (this.type.label === "privateId" && this.privateNameStack.length === 0) {
        this.excused.push(PRIVATE_NAME);
        this.options.checkPrivateFields = false;
      }
      return super.parseMaybeUnary(...rest);
    }

    parseForIn(node, left) {
      const hasValue = left.kind === "var" && left.declarations[0].init;
      if (hasValue && this.options.ecmaVersion < 8 && this.value === "in") {
        this.excused.push("ES5's initialiser in `for`-`in`, which ES2017 takes back");
        left.declarations[0].init = null;
      }
      return super.parseForIn(node, left);
    }

    parseVar(node, isFor, kind) {
      super.parseVar(node, isFor, kind === "const" ? "let" : kind);
      const isMissing = kind === "const" && node.declarations.some(({ init }) => !init);
      const isLoopVariable = isFor && ["in", "of"].includes(this.value);
      if (isMissing && !isLoopVariable) this.excused.push(MISSING_VALUE);
      return node;
    }

    parseStatement(context, ...rest) {
      if (/.label$/.test(context) && this.type.keyword === "function") {
        this.excused.push(LABELLED_FUNCTION);
        return super.parseStatement("label", ...rest);
      }
      return super.parseStatement(context, ...rest);
    }
  };
}

/** The same, where `yield` and `await` are always keywords. */
function withKeywords(Parser) {
  return class extends Parser {
    get inGenerator() {
      return true;
    }

    inGeneratorContext() {
      return true;
    }

    get canAwait() {
      return this.options.ecmaVersion >= 8;
    }
  };
}

/** The text with each choice among its first few `yield`s and `await`s turned into plain names. */
function* renamings(text) {
  const word = /\b(yield|await)\b/g;
  const count = Math.min(text.match(word)?.length ?? 0, 8);
  for (let chosen = 0; count > 0 && chosen < 2 ** count; chosen++) {
    let index = 0;
    yield text.replace(word, (found) => ((chosen >> index++) & 1 ? `_${found}` : found));
  }
}

/** Makes a function that gives the listed error of a text, or null if it has another one. */
export function excuser(Parser, options) {
  const Lenient = lenient(Parser);
  const Keywords = withKeywords(Lenient);
  const attempt = (Class, text) => {
    const parser = new Class(options, text);
    return errorOf(() => parser.parse()) ? null : (parser.excused[0] ?? STRICT);
  };
  const asScript = { ...options, sourceType: "script", allowImportExportEverywhere: true };
  const excuse = (text) => {
    const plain = attempt(Lenient, text);
    if (plain) return plain;
    for (const renamed of renamings(text)) if (attempt(Keywords, renamed)) return WORDS;
    if (options.sourceType === "module" && /<!--|-->/.test(text)) {
      if (!errorOf(() => new Lenient(asScript, text).parse())) return HTML_COMMENT;
    }
    const before = /^(\s|\/\*[^]*?\*\/|\/\/.*|<!--.*)+(?=#!)/.exec(text)?.[0];
    return before && excuse(text.slice(before.length)) ? HASHBANG : null;
  };
  return excuse;
}
