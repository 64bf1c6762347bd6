//! The walk-through of the architecture page is what the engine does.

use ohmic_grammar::Grammar;
use pretty_assertions::assert_eq;

#[test]
fn the_page_shows_the_real_program_and_tree() {
    let page = include_str!("../../../docs/architecture.md");
    let section = page.split("## One grammar, all the way").nth(1).unwrap();
    let block = |start| section.split(start).nth(1).unwrap().split("```").next().unwrap();
    let grammar = Grammar::new(block("```ohm\n")).unwrap();
    assert_eq!(grammar.parser().disassemble().unwrap().unwrap(), block("```text\n"));
    assert_eq!(grammar.parse("1 + 23").unwrap().root().descendants().count(), 14);
}
