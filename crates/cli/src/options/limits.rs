//! Flags for the library's limits.

use ohmic::Limits;

/// Bounds on what a grammar or an input may cost. The defaults are the library's.
#[derive(clap::Args)]
#[command(next_help_heading = "Limits (N may end in k, M or G)")]
pub struct LimitOptions {
    /// The most bytes in one input
    #[arg(long, value_name = "N", value_parser = size)]
    max_input_size: Option<usize>,

    /// The most rule applications open at once
    #[arg(long, value_name = "N", value_parser = size)]
    max_nesting: Option<usize>,

    /// The deepest nesting of expressions in a grammar
    #[arg(long, value_name = "N", value_parser = size)]
    max_grammar_nesting: Option<usize>,

    /// The most different applications of rules with arguments
    #[arg(long, value_name = "N", value_parser = size)]
    max_rule_instances: Option<usize>,

    /// The most steps for left-recursive rules that all start with each other
    #[arg(long, value_name = "N", value_parser = number)]
    max_left_recursion: Option<u64>,

    /// The most steps of work for one input
    #[arg(long, value_name = "N", value_parser = number)]
    budget: Option<u64>,
}

impl LimitOptions {
    /// `limits`, changed by the flags.
    pub fn applied_to(&self, limits: Limits) -> Limits {
        let limits = self.max_input_size.into_iter().fold(limits, Limits::with_input_size);
        let limits = self.max_nesting.into_iter().fold(limits, Limits::with_nesting);
        let limits =
            self.max_grammar_nesting.into_iter().fold(limits, Limits::with_grammar_nesting);
        let limits = self.max_rule_instances.into_iter().fold(limits, Limits::with_rule_instances);
        let limits = self.max_left_recursion.into_iter().fold(limits, Limits::with_left_recursion);
        self.budget.into_iter().fold(limits, Limits::with_budget)
    }
}

fn size(text: &str) -> Result<usize, &'static str> {
    number(text).map(|number| usize::try_from(number).unwrap_or(usize::MAX))
}

fn number(text: &str) -> Result<u64, &'static str> {
    let (digits, suffix) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let factor = match suffix {
        "" => Some(1),
        "k" | "K" => Some(1_000),
        "m" | "M" => Some(1_000_000),
        "g" | "G" => Some(1_000_000_000),
        _ => None,
    };
    let digits = digits.replace('_', "").parse::<u64>().ok();
    let number = digits.zip(factor).map(|(digits, factor)| digits.saturating_mul(factor));
    number.ok_or("expected a whole number, such as 5000, 200k or 3M")
}
