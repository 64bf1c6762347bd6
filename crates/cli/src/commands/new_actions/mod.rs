//! `ohmic new-actions`

mod names;

use std::fmt;

use ohmic::{Expr, ExprKind, Grammar, Rule};

use crate::error::Result;
use crate::options::GrammarOptions;
use crate::{Status, terminal};

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub struct Arguments {
    /// Also print the rules that pass their one child through by default
    #[arg(long)]
    all: bool,

    #[command(flatten)]
    grammar: GrammarOptions,
}

const HELP: &str = "\
Examples:
  ohmic new-actions grammars/arithmetic.ohm > actions.rs
  ohmic new-actions --all grammars/json.ohm";

/// Displays as a Rust module.
struct Dictionary {
    grammar: Grammar,
    has_all_rules: bool,
}

const LONGEST_COMMENT: usize = 88;

impl Arguments {
    pub fn run(self) -> Result<Status> {
        terminal::print(Dictionary { grammar: self.grammar.grammar()?, has_all_rules: self.all })?;
        Ok(Status::Success)
    }
}

impl fmt::Display for Dictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "use ohmic::Actions;\n")?;
        writeln!(f, "/// What each action returns.\npub type Value = ();\n")?;
        writeln!(f, "/// An operation over the grammar `{}`.", self.grammar.name())?;
        writeln!(f, "#[allow(unused_variables)]\npub fn actions() -> Actions<Value> {{")?;
        writeln!(f, "    Actions::<Value>::new()")?;
        let is_wanted =
            |rule: &Rule| self.has_all_rules || !passes_through(&self.grammar, rule.body());
        for rule in self.grammar.rules().filter(|rule| !rule.is_built_in()).filter(is_wanted) {
            let children = names::children(rule.body()).join(", ");
            writeln!(f, "        // {}", comment(rule.body()))?;
            writeln!(f, "        .on({:?}, |cx, [{children}]| todo!())", rule.name())?;
        }
        writeln!(f, "}}")
    }
}

/// Whether every match of `body` gives one child, which is a rule with an action of its own.
fn passes_through(grammar: &Grammar, body: &Expr) -> bool {
    let is_application = |expr: &&Expr| {
        let ExprKind::Apply { name, .. } = expr.kind() else { return false };
        grammar.rule(name).is_some_and(|rule| !rule.is_built_in())
    };
    matches!(
        body.children().as_slice(),
        [child] if child.repetitions().is_empty() && child.expressions().iter().all(is_application)
    )
}

/// One short line. A line break in a terminal would end the comment, and rustc refuses one that
/// changes the direction of text.
fn comment(body: &Expr) -> String {
    let text = body.to_string();
    let spell = |character: char| match character {
        ' '..='~' => character.to_string(),
        _ => character.escape_debug().to_string(),
    };
    let mut line: String = text.chars().take(LONGEST_COMMENT).map(spell).collect();
    if text.chars().nth(LONGEST_COMMENT).is_some() {
        line.push('…');
    }
    if line.is_empty() { "(nothing)".to_owned() } else { line }
}
