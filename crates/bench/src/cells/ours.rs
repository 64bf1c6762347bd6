//! Ohmic's one-shot cells. Each passes a `&str`, so its time includes the tree's copy of the text.

use std::{hint::black_box, path::PathBuf, time::Duration};

use anyhow::{Context, Result, bail, ensure};
use ohmic::{Grammar, Loader, MatchError, Parser, Tree};

use crate::{
    inputs,
    job::{GrammarFile, Measurement},
    timing::best_run,
};

/// A grammar that is loaded, and compiled if it has a primer.
pub struct Loaded {
    pub grammar: Grammar,
    /// Present where the file names a start rule.
    pub parser: Option<Parser>,
}

impl Loaded {
    /// Reads and loads `file`.
    pub fn read(file: &GrammarFile) -> Result<Self> {
        Self::new(file, &inputs::read(&file.path)?)
    }

    /// Matches through `Grammar::parse` where it can, so that any set-up there counts.
    pub fn parse(&self, text: &str) -> Result<Tree, MatchError> {
        match &self.parser {
            Some(parser) => parser.parse(text),
            None => self.grammar.parse(text),
        }
    }

    fn new(file: &GrammarFile, source: &str) -> Result<Self> {
        let grammars = Loader::new().with_fallback(ohmic::grammars::find).load(source)?;
        let grammar = match &file.name {
            Some(name) => {
                grammars.get(name).with_context(|| format!("the file has no grammar {name}"))?
            }
            None => grammars.last(),
        };
        let parser =
            file.start.as_deref().map(|start| grammar.parser().with_start(start)).transpose()?;
        let loaded = Loaded { grammar: grammar.clone(), parser };
        if let Some(primer) = &file.primer {
            loaded.parse(primer)?;
        }
        Ok(loaded)
    }
}

/// Splits `paths` into the inputs that match and those that do not.
pub fn split_by_verdict(file: &GrammarFile, paths: &[PathBuf]) -> Result<[Vec<PathBuf>; 2]> {
    let loaded = Loaded::read(file)?;
    let (mut matching, mut failing) = (Vec::new(), Vec::new());
    for path in paths {
        match loaded.parse(&inputs::read(path)?) {
            Ok(_) => matching.push(path.clone()),
            Err(error) if error.failure().is_some() => failing.push(path.clone()),
            Err(error) => bail!("{}: {error}", path.display()),
        }
    }
    ensure!(!matching.is_empty(), "no input matches");
    Ok([matching, failing])
}

/// Matches each of `texts` to a tree.
pub fn parse(file: &GrammarFile, texts: &[String], budget: Duration) -> Result<Measurement> {
    let loaded = Loaded::read(file)?;
    best_run(budget, || {
        for text in texts {
            black_box(loaded.parse(black_box(text))?);
        }
        Ok(())
    })
}

/// Matches, then reads the kind, rule and span of every node.
pub fn visit(file: &GrammarFile, text: &str, budget: Duration) -> Result<Measurement> {
    let loaded = Loaded::read(file)?;
    let mut nodes = 0;
    let measurement = best_run(budget, || {
        let tree = loaded.parse(text)?;
        nodes = 0;
        for node in tree.root().descendants() {
            black_box((node.kind(), node.rule_id(), node.span()));
            nodes += 1;
        }
        Ok(())
    })?;
    Ok(Measurement { nodes: Some(nodes), ..measurement })
}

/// Loads the grammar from its text and parses its primer, which compiles it.
pub fn load(file: &GrammarFile, budget: Duration) -> Result<Measurement> {
    ensure!(file.primer.is_some(), "without a first parse the grammar would not be compiled");
    let source = inputs::read(&file.path)?;
    best_run(budget, || Loaded::new(file, black_box(&source)).map(drop))
}

/// Matches a text that fails in its last hundredth, and formats the message.
pub fn fail(file: &GrammarFile, text: &str, budget: Duration) -> Result<Measurement> {
    let loaded = Loaded::read(file)?;
    best_run(budget, || {
        let Err(error) = loaded.parse(text) else { bail!("the damaged text matches") };
        let Some(failure) = error.failure() else { bail!(error) };
        // A described rule around the damage moves the reported offset back to its own start.
        let farthest = failure.hidden().unwrap_or(failure).offset();
        ensure!(
            farthest >= text.len() - text.len() / 100,
            "the failure is not near the end: {error}"
        );
        ensure!(!failure.expected().is_empty(), "the failure expects nothing: {error}");
        black_box(error.to_string());
        Ok(())
    })
}
