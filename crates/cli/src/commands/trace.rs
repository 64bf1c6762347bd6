//! `ohmic trace`

use std::fmt::Display;
use std::path::PathBuf;

use clap::ValueHint;
use ohmic::internal::with_nearest;
use ohmic::{Diagnostic, Grammar, MatchError, Rule, Source, TraceOptions};
use serde::Serialize;

use crate::error::Result;
use crate::options::{Format, Input, ParserOptions, Region};
use crate::{Status, terminal};

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub struct Arguments {
    /// How to print the trace or the profile
    #[arg(short, long, value_enum, default_value_t)]
    format: Format,

    /// Trace TEXT instead of a file
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true, conflicts_with = "file")]
    input: Option<String>,

    /// Count each rule's work instead of listing the attempts
    #[arg(long, conflicts_with = "Filters")]
    profile: bool,

    /// Print the visualizer as one web page, to save and share
    #[arg(long, conflicts_with_all = ["format", "profile"])]
    html: bool,

    #[command(flatten)]
    parser: ParserOptions,

    /// The file to match; with none, or for `-`, standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = None::<&str>)]
    file: Option<PathBuf>,

    #[command(flatten)]
    filters: Filters,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Filters")]
struct Filters {
    /// Show only N levels of attempts
    #[arg(short, long, value_name = "N")]
    depth: Option<usize>,

    /// Show only the applications of RULE, and what is below them; may be repeated
    #[arg(long, value_name = "RULE")]
    only: Vec<String>,

    /// Show only the attempts at these lines or places, such as 7, 7-9, 7:12 or 7:12-8:4
    #[arg(long, value_name = "PLACES")]
    range: Option<Region>,

    /// Show the skipping of spaces too
    #[arg(long)]
    spaces: bool,
}

const HELP: &str = "\
Examples:
  ohmic trace grammars/arithmetic.ohm --input '1 + 2' --depth 4
  ohmic trace grammars/json.ohm data/a.json --only Array --range 1:7-1:9
  ohmic trace grammars/json.ohm data/a.json --profile
  ohmic trace grammars/json.ohm data/a.json --html > trace.html

The exit status is 0 if the input matches, 1 if it does not, and 2 for any other error.";

impl Arguments {
    pub fn run(self) -> Result<Status> {
        let parser = self.parser.parser()?;
        let input = self.input.map(Input::Text).or(self.file.map(Input::at));
        let reader = self.parser.grammar.load.reader();
        let source = input.unwrap_or(Input::Standard).read_to_match(&reader)?;
        if self.profile {
            let profile = parser.profile(source);
            return show(self.format, &profile, profile.error());
        }
        let options = self.filters.options(parser.grammar(), &source)?;
        if self.html {
            // The page has a switch for the spaces.
            let trace = parser.trace(&source, &options.with_spaces(true));
            let page = ohmic_editor::trace_html(parser.grammar(), &trace);
            terminal::print(page)?;
            trace.error().into_iter().for_each(|error| terminal::draw(error.diagnostic()));
            return Ok(trace.error().map_or(Status::Success, Status::of));
        }
        let trace = parser.trace(&source, &options);
        show(self.format, &trace, trace.error())
    }
}

impl Filters {
    fn options(&self, grammar: &Grammar, source: &Source) -> Result<TraceOptions> {
        if let Some(name) = self.only.iter().find(|name| grammar.rule(name).is_none()) {
            let message = format!("--only: the grammar `{}` has no rule `{name}`", grammar.name());
            let names = grammar.rules().map(Rule::name);
            return Err(
                with_nearest(Diagnostic::error("unknown-rule", message), name, names).into()
            );
        }
        let range = self.range.map(|region| region.bytes(source)).transpose()?;
        let options = TraceOptions::default().with_spaces(self.spaces);
        let options = self.depth.into_iter().fold(options, TraceOptions::with_depth);
        let options = range.into_iter().fold(options, TraceOptions::with_range);
        Ok(self.only.iter().fold(options, TraceOptions::with_rule))
    }
}

fn show(
    format: Format,
    result: &(impl Display + Serialize),
    error: Option<&MatchError>,
) -> Result<Status> {
    match format {
        Format::Text => terminal::print(result)?,
        Format::Json => terminal::print_json(result)?,
    }
    let Some(error) = error else { return Ok(Status::Success) };
    if format == Format::Text || error.failure().is_none() {
        terminal::draw(error.diagnostic());
    }
    Ok(Status::of(error))
}
