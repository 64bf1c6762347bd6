//! `awkward.rs` is the command's output, so these tests compile only if that output does.
//! `UPDATE_EXPECTED=1` rewrites it.

use std::fs;

use ohmic::{Grammar, Semantics};
use pretty_assertions::assert_eq;

use crate::support::{Folder, is_updating, repository};

#[deny(warnings)]
mod awkward {
    include!("awkward.rs");
}

const AWKWARD: &str = include_str!("awkward.ohm");

#[test]
fn the_compiled_file_is_what_the_command_prints() {
    let printed = Folder::new().with("g.ohm", AWKWARD).run("new-actions g.ohm").exits(0).stdout;
    match is_updating() {
        true => {
            fs::write(repository().join("crates/cli/tests/cli/new_actions/awkward.rs"), printed)
                .unwrap()
        }
        false => assert_eq!(printed, include_str!("awkward.rs")),
    }
}

#[test]
fn the_arities_are_right_and_no_action_is_missing() {
    let mut semantics = Semantics::new(&Grammar::new(AWKWARD).unwrap());
    let operation = semantics.add_operation("new", awkward::actions()).unwrap();
    let missing = semantics.missing_actions(operation).unwrap();
    assert_eq!(missing.iter().map(|rule| rule.name()).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn rules_that_pass_through_are_printed_on_request() {
    let folder = Folder::new();
    let pass_through = r#".on("Term", |cx, [term_paren_or_number]| todo!())"#;
    assert!(!folder.run("new-actions sum.ohm").prints("Term_paren").stdout.contains(pass_through));
    folder.run("new-actions --all sum.ohm").prints(pass_through);
}
