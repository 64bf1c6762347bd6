import { byId, element, fill } from "./dom.js";

/** @import { Grammar } from "./types.js" */
/** @typedef {{ grammar: string | null, rule: string | null, arguments: string }} Choice */

const GROUPS = { own: "Rules", inherited: "Inherited", "built-in": "Built in" };

/** The choice of a grammar and a start rule. */
export class StartPicker {
  onChange = () => {};
  /** @type {Choice} What the user wants. It outlasts a moment in which the rule is half typed. */
  choice = { grammar: null, rule: null, arguments: "" };

  /** @type {Grammar[]} */
  #grammars = [];
  #grammarList = byId("grammar-name", HTMLSelectElement);
  #ruleList = byId("start-rule", HTMLSelectElement);
  #arguments = byId("arguments", HTMLInputElement);

  constructor() {
    /** @param {Partial<Choice>} change */
    const choose = (change) => {
      this.choice = { ...this.choice, ...change };
      this.show();
      this.onChange();
    };
    const [grammars, rules, values] = [this.#grammarList, this.#ruleList, this.#arguments];
    grammars.addEventListener("change", () => choose({ grammar: grammars.value }));
    rules.addEventListener("change", () => choose({ rule: rules.value, arguments: "" }));
    values.addEventListener("input", () => choose({ arguments: values.value }));
  }

  /** The names to match with. */
  get value() {
    const rule = this.#rule;
    const values = rule?.parameters.length ? `<${this.choice.arguments}>` : "";
    return { grammar: this.#grammar?.name ?? null, start: rule ? rule.name + values : null };
  }

  /** @param {Grammar[]} grammars */
  show(grammars = this.#grammars) {
    this.#grammars = grammars;
    const options = grammars.map(({ name }) => new Option(name));
    fill(this.#grammarList, options);
    this.#grammarList.value = this.#grammar?.name ?? "";

    const groups = Object.entries(GROUPS).map(([origin, label]) => {
      const rules = this.#grammar?.rules.filter((rule) => rule.origin === origin) ?? [];
      const group = element("optgroup", { label });
      const options = rules.map(
        ({ name, parameters }) =>
          new Option(parameters.length > 0 ? `${name}<${parameters.join(", ")}>` : name, name),
      );
      fill(group, options);
      return group;
    });
    this.#ruleList.replaceChildren(...groups.filter((group) => group.hasChildNodes()));
    this.#ruleList.value = this.#rule?.name ?? "";

    const parameters = this.#rule?.parameters ?? [];
    this.#arguments.hidden = parameters.length === 0;
    this.#arguments.placeholder = parameters.join(", ");
    if (this.#arguments.value !== this.choice.arguments) {
      this.#arguments.value = this.choice.arguments;
    }
  }

  get #grammar() {
    return this.#grammars.find(({ name }) => name === this.choice.grammar) ?? this.#grammars.at(-1);
  }

  get #rule() {
    const named = (/** @type {string | null | undefined} */ name) =>
      this.#grammar?.rules.find((rule) => rule.name === name);
    return named(this.choice.rule) ?? named(this.#grammar?.start);
  }
}
