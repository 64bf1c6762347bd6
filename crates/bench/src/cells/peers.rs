//! The peers that run in this process, each with its own grammar and its default features.

use std::{env, hint::black_box, path::PathBuf, process::Command, time::Duration};

use anyhow::{Context, Result, anyhow, bail, ensure};
use pest::Parser as _;
use pest_grammars::json::{JsonParser, Rule};
use serde::Deserialize;

use super::peg_json;
use crate::{
    inputs,
    job::{Engine, Measurement},
    timing::best_run,
};

/// Parses `text` to the engine's own result, after `primer`.
pub fn parse(
    engine: Engine,
    primer: Option<&str>,
    text: &str,
    budget: Duration,
) -> Result<Measurement> {
    let measure = |parse: &mut dyn FnMut(&str) -> Result<()>| {
        primer.map(&mut *parse).transpose()?;
        best_run(budget, || parse(black_box(text)))
    };
    match engine {
        Engine::Oxc => measure(&mut |text| {
            let arena = oxc_allocator::Allocator::default();
            let parsed =
                oxc_parser::Parser::new(&arena, text, oxc_span::SourceType::unambiguous()).parse();
            ensure!(parsed.diagnostics.is_empty(), "oxc found a syntax error");
            black_box(&parsed.program);
            Ok(())
        }),
        Engine::Peg => measure(&mut |text| {
            black_box(peg_json::document(text)?);
            Ok(())
        }),
        Engine::Pest => measure(&mut |text| {
            black_box(JsonParser::parse(Rule::json, text)?);
            Ok(())
        }),
        Engine::PestVm => {
            let grammar = inputs::read(&pest_json_grammar()?)?;
            let (_, rules) =
                pest_meta::parse_and_optimize(&grammar).map_err(|errors| anyhow!("{errors:?}"))?;
            let vm = pest_vm::Vm::new(rules);
            measure(&mut |text| {
                black_box(vm.parse("json", text).map_err(|error| anyhow!("{error}"))?);
                Ok(())
            })
        }
        Engine::SerdeJson => measure(&mut |text| {
            black_box(serde_json::from_str::<serde_json::Value>(text)?);
            Ok(())
        }),
        Engine::TreeSitterJson | Engine::TreeSitterJavaScript => {
            let mut parser = tree_sitter_parser(engine)?;
            measure(&mut |text| tree_sitter_tree(&mut parser, text).map(drop))
        }
        Engine::Ohmic | Engine::OhmicNative | Engine::OhmJs => {
            bail!("{} is not a peer in this process", engine.name())
        }
    }
}

/// A tree-sitter parser for the language of `engine`.
pub fn tree_sitter_parser(engine: Engine) -> Result<tree_sitter::Parser> {
    let language = match engine {
        Engine::TreeSitterJson => tree_sitter_json::LANGUAGE,
        _ => tree_sitter_javascript::LANGUAGE,
    };
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&language.into())?;
    Ok(parser)
}

/// Parses a text that has to be well formed.
pub fn tree_sitter_tree(parser: &mut tree_sitter::Parser, text: &str) -> Result<tree_sitter::Tree> {
    let tree = parser.parse(text, None).context("tree-sitter gave no tree")?;
    ensure!(!tree.root_node().has_error(), "tree-sitter found a syntax error");
    Ok(tree)
}

/// The file that pest's JSON parser was generated from, which only its package holds.
fn pest_json_grammar() -> Result<PathBuf> {
    #[derive(Deserialize)]
    struct Metadata {
        packages: Vec<Package>,
    }
    #[derive(Deserialize)]
    struct Package {
        name: String,
        manifest_path: PathBuf,
    }
    let output = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()))
        .args(["metadata", "--format-version=1"])
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .output()
        .context("cannot run cargo")?;
    ensure!(
        output.status.success(),
        "cargo metadata failed: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    let Metadata { packages } = serde_json::from_slice(&output.stdout)?;
    let package = packages
        .iter()
        .find(|package| package.name == "pest_grammars")
        .context("no pest_grammars")?;
    Ok(package.manifest_path.with_file_name("src/grammars/json.pest"))
}
