//! `ohmic match`

use std::io::{self, Write};
use std::num::NonZero;
use std::path::PathBuf;
use std::thread;

use clap::ValueHint;
use indicatif::{ProgressBar, ProgressStyle};
use ohmic::{
    Diagnostic, Failure, MatchError, Parser, Reader, Recovered, Source, SyntaxError, Tree,
};
use serde::Serialize;

use crate::error::{Error, Result};
use crate::options::{Input, ParserOptions};
use crate::parallel::{self, Piece};
use crate::{Status, terminal};

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub struct Arguments {
    /// What to print for each input
    #[arg(short, long, value_enum, default_value_t)]
    format: Format,

    /// Match TEXT instead of a file; may be repeated
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true, conflicts_with = "paths")]
    input: Vec<String>,

    /// Go on after a syntax error: report every error, and print a tree all the same
    #[arg(long)]
    recover: bool,

    /// How many files to match at once [default: the number of processors]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZero<u16>>,

    #[command(flatten)]
    parser: ParserOptions,

    /// The files to match; with none, or for `-`, standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = None::<&str>)]
    paths: Vec<PathBuf>,
}

const HELP: &str = "\
Examples:
  ohmic match grammars/arithmetic.ohm --input '1 + 2'
  ohmic match grammars/arithmetic.ohm --rule number --format json --input 3.14
  ohmic match grammars/json.ohm --format none data/*.json
  ohmic match grammars/json.ohm --recover --format none data/*.json
  cat data/a.json | ohmic match grammars/json.ohm --format ast

The exit status is 0 if every input matches, 1 if one does not, and 2 for any other error.";

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// An indented tree that shows tokens whole
    #[default]
    Text,
    /// One line of JSON for each input: the whole tree, or the failure
    Json,
    /// One line of JSON for each match: the tree without its punctuation
    Ast,
    /// Only the failures
    None,
}

/// What all inputs are matched and printed with.
struct Job {
    parser: Parser,
    reader: Reader,
    format: Format,
    recovers: bool,
    has_headings: bool,
}

/// An input that does not match.
enum Miss {
    Match(MatchError),
    /// The first failure, and what recovery made of the input.
    Recovered(MatchError, Recovered),
    Read(Diagnostic),
}

/// A line of `--format json`.
#[derive(Serialize)]
struct Line<'a> {
    ok: bool,
    file: String,
    #[serde(flatten)]
    outcome: Outcome<'a>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Outcome<'a> {
    Match {
        tree: &'a Tree,
    },
    Mismatch {
        #[serde(flatten)]
        place: Place<'a>,
        #[serde(skip_serializing_if = "Option::is_none")]
        hidden: Option<Place<'a>>,
        diagnostic: &'a Diagnostic,
        #[serde(skip_serializing_if = "Option::is_none")]
        errors: Option<&'a [SyntaxError]>,
        #[serde(skip_serializing_if = "Option::is_none")]
        tree: Option<&'a Tree>,
    },
    Error {
        diagnostics: [&'a Diagnostic; 1],
    },
}

/// A failure in a line of JSON.
#[derive(Serialize)]
struct Place<'a> {
    offset: usize,
    line: usize,
    column: usize,
    expected: &'a [String],
    message: String,
}

impl Arguments {
    pub fn run(self) -> Result<Status> {
        let inputs = inputs(self.input, self.paths)?;
        let job = Job {
            parser: self.parser.parser()?,
            reader: self.parser.grammar.load.reader(),
            format: self.format,
            recovers: self.recover,
            has_headings: inputs.len() > 1,
        };
        let processors = || thread::available_parallelism().map_or(1, NonZero::get);
        let jobs = self.jobs.map_or_else(processors, |jobs| jobs.get().into());

        let progress = progress_bar(&inputs, self.format);
        let mut output = io::stdout().lock();
        let mut statuses = Vec::new();
        let show = |piece: Piece<Option<Miss>>| match piece {
            Piece::Output(bytes) => output.write_all(&bytes),
            Piece::Done(miss) => {
                let status = miss.as_ref().map_or(Status::Success, Miss::status);
                statuses.push(status);
                progress.inc(1);
                let is_in_output = status == Status::Mismatch && job.format == Format::Json;
                if let Some(miss) = miss.filter(|_| !is_in_output) {
                    progress.suspend(|| miss.draw());
                }
                output.flush()
            }
        };
        let printed = parallel::in_order(&inputs, jobs, |input, out| job.run(input, out), show);
        progress.finish_and_clear();

        if printed.is_ok() && inputs.len() > 1 {
            terminal::note(summary(&statuses));
        }
        terminal::unless_closed(printed)?;
        Ok(statuses.into_iter().max().unwrap_or(Status::Success))
    }
}

impl Job {
    fn run(&self, input: &Input, output: &mut impl Write) -> io::Result<Option<Miss>> {
        let source = input.read_to_match(&self.reader).map_err(Miss::Read);
        let result = source.and_then(|source| self.parse(source));
        let tree = match &result {
            Ok(tree) => Some(tree),
            Err(miss) => miss.recovered().map(Recovered::tree),
        };
        match (self.format, tree) {
            (Format::Json, _) => {
                let outcome =
                    result.as_ref().map_or_else(Miss::outcome, |tree| Outcome::Match { tree });
                let line = Line { ok: result.is_ok(), file: input.name(), outcome };
                terminal::write_json(output, &line)?;
            }
            (Format::Text, Some(tree)) => {
                if self.has_headings {
                    writeln!(output, "==> {} <==", terminal::printable(&input.name()))?;
                }
                write!(output, "{tree}")?;
            }
            (Format::Ast, Some(tree)) => writeln!(output, "{}", ohmic::to_ast(tree))?,
            (Format::None, _) | (_, None) => {}
        }
        Ok(result.err())
    }

    fn parse(&self, source: Source) -> std::result::Result<Tree, Miss> {
        self.parser.parse(&source).map_err(|error| {
            match self.recovers && error.failure().is_some() {
                true => self
                    .parser
                    .recover(source)
                    .map_or_else(Miss::Match, |it| Miss::Recovered(error, it)),
                false => Miss::Match(error),
            }
        })
    }
}

impl Miss {
    fn status(&self) -> Status {
        match self {
            Miss::Match(error) | Miss::Recovered(error, _) => Status::of(error),
            Miss::Read(_) => Status::Error,
        }
    }

    fn recovered(&self) -> Option<&Recovered> {
        match self {
            Miss::Recovered(_, recovered) => Some(recovered),
            Miss::Match(_) | Miss::Read(_) => None,
        }
    }

    fn draw(&self) {
        match self {
            Miss::Match(error) => terminal::draw(error.diagnostic()),
            Miss::Recovered(_, recovered) => {
                recovered.errors().iter().for_each(|error| terminal::draw(error.diagnostic()));
            }
            Miss::Read(diagnostic) => terminal::draw(diagnostic),
        }
    }

    fn outcome(&self) -> Outcome<'_> {
        let (failure, diagnostic) = match self {
            Miss::Match(error) | Miss::Recovered(error, _) => (error.failure(), error.diagnostic()),
            Miss::Read(diagnostic) => (None, diagnostic),
        };
        let Some(failure) = failure else { return Outcome::Error { diagnostics: [diagnostic] } };
        Outcome::Mismatch {
            place: Place::of(failure),
            hidden: failure.hidden().map(Place::of),
            diagnostic,
            errors: self.recovered().map(Recovered::errors),
            tree: self.recovered().map(Recovered::tree),
        }
    }
}

impl Place<'_> {
    fn of(failure: &Failure) -> Place<'_> {
        Place {
            offset: failure.offset(),
            line: failure.position().line(),
            column: failure.position().column(),
            expected: failure.expected(),
            message: failure.message(),
        }
    }
}

fn inputs(texts: Vec<String>, paths: Vec<PathBuf>) -> Result<Vec<Input>> {
    let texts = texts.into_iter().map(Input::Text);
    let inputs: Vec<_> = texts.chain(paths.into_iter().map(Input::at)).collect();
    if inputs.iter().filter(|&input| *input == Input::Standard).count() > 1 {
        return Err(Error::new("usage", "`-` stands twice, but standard input can be read once"));
    }
    Ok(if inputs.is_empty() { vec![Input::Standard] } else { inputs })
}

/// A bar that draws itself only if standard error is a terminal. Trees that scroll by on that
/// terminal show progress enough, and would tear the bar.
fn progress_bar(inputs: &[Input], format: Format) -> ProgressBar {
    let is_scrolling = format != Format::None && io::IsTerminal::is_terminal(&io::stdout());
    if inputs.len() < 2 || is_scrolling || inputs.contains(&Input::Standard) {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("[{bar:40}] {pos}/{len} files")
        .expect("the template is valid")
        .progress_chars("=> ");
    let bar = ProgressBar::new(inputs.len() as u64).with_style(style);
    bar.tick();
    bar
}

fn summary(statuses: &[Status]) -> String {
    let count = |status| statuses.iter().filter(|&&it| it == status).count();
    let mut summary = format!("{} of {} inputs matched", count(Status::Success), statuses.len());
    if let errors @ 1.. = count(Status::Error) {
        summary += &format!("; {} ended in an error", terminal::count(errors, "input"));
    }
    summary
}
