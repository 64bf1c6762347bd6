use std::fs;

use pretty_assertions::assert_eq;

use crate::support::{Folder, repository};

#[test]
fn the_grammar_goes_to_standard_output_and_the_losses_to_standard_error() {
    let folder = Folder::new().with("my-list.pegjs", "List = 'a'+ &{ return ok; } { return 1; }");
    let run = folder.run("import my-list.pegjs").exits(0).prints("MyList {");
    let run = run.says("warning[semantic-predicate]").says("my-list.pegjs:1:13");
    let run = run.says("note: left out the actions of `List`");
    folder.with("list.ohm", run.stdout).run("match list.ohm --input aa").exits(0);
}

#[test]
fn a_file_that_cannot_be_imported_prints_no_grammar() {
    let folder = Folder::new().with("bad.peg", "grammar Bad\n  a <- b c");
    let run = folder.run("import bad.peg").exits(2).says("bad.peg:2:8").says("bad.peg:2:10");
    assert_eq!(run.stdout, "");
    folder.run("import missing.peg").exits(2).says("missing.peg");
}

#[test]
fn standard_input_is_read_in_the_given_encoding() {
    Folder::new().run_on("import --encoding latin1 -", b"a = '\xE9'").exits(0).prints("a = \"é\"");
}

/// Each row of the tables `Peggy | Ohm` and `Canopy | Ohm` is a rule and the rules that it gives.
#[test]
fn the_tables_of_the_migration_guide_are_true() {
    let page = fs::read_to_string(repository().join("docs/migrating.md")).unwrap();
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let code = |cell: &str| cell.trim_matches('`').replace("`, `", " ").replace("\\|", "|");
    let folder = Folder::new();
    for (heading, start) in [("| Peggy | Ohm |", ""), ("| Canopy | Ohm |", "grammar Stdin\n")] {
        let table = page.lines().skip_while(|line| *line != heading).skip(2);
        let rows: Vec<_> = table.take_while(|line| !line.is_empty()).collect();
        assert!(rows.len() > 5);
        for row in rows {
            let (original, ohm) = row[2..row.len() - 2].split_once(" | ").unwrap();
            let run = folder.run_on("import -", start.to_owned() + &code(original)).exits(0);
            assert_eq!(words(&run.stdout), format!("Stdin {{ {} }}", code(ohm)));
        }
    }
}

#[test]
fn the_stubs_can_be_had_alone() {
    let folder = Folder::new().with("a.peggy", "a = n:. .|n|").with("b.peggy", "b = .");
    let run = folder.run("import --hooks a.peggy").exits(0).prints(".scanner(\"a_scanned\"");
    assert!(run.stdout.starts_with("fn hooks()"));
    assert_eq!(folder.run("import --hooks b.peggy").exits(0).says("needs no hooks").stdout, "");
}
