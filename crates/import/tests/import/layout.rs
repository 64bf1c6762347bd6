use ohmic_grammar::Source;
use ohmic_import::import;
use pretty_assertions::assert_eq;

use crate::imported;

const SHELF: &str = r#"/*
 * A shelf of books.
 *   Indented.
 */

//- "not an example"
Shelf = head:Book tail:(_ ";" _ Book)*

/* ---- Books ---- */

Book "a book"
  // The usual form.
  = title:Title _ "by" _ Author  // with an author
  / "(" Book ")"
  / Title

Title = [A-Z] [a-z]*
Author = [A-Z]+ // initials
_ = " "*

Genre = "biography" "biography" "biography" "biography" "biography" "biography" "biography"
  ("biography" "travel" / "history" "poetry")
// The end.
"#;

const EXPECTED: &str = r#"// A shelf of books.
//   Indented.
G {
  // - "not an example"
  shelf = head:book tail:shelfTail*

  shelfTail = ws ";" ws book

  // ---- Books ----

  book (a book)
    // The usual form.
    // with an author
    = title:title ws "by" ws author  -- by
    | "(" book ")"                   -- paren
    | title

  title = "A".."Z" "a".."z"*
  author = "A".."Z"+  // initials
  ws = " "*

  genre
    = "biography" "biography" "biography" "biography" "biography" "biography" "biography"
      ("biography" "travel" | "history" "poetry")

  // The end.
}
"#;

#[test]
fn comments_and_lines_stay_where_the_author_had_them() {
    assert_eq!(imported(SHELF).text(), EXPECTED);
    assert_eq!(imported(&SHELF.replace('\n', "\r\n")).text(), EXPECTED);
    assert!(imported(SHELF).grammar().examples().is_empty());
}

#[test]
fn canopy_has_comments_too() {
    let text = "# Top\ngrammar G\n  # First\n  a <- '#' # after\n";
    assert_eq!(imported(text).text(), "// Top\nG {\n  // First\n  a = \"#\"  // after\n}\n");
}

#[test]
fn a_comment_cannot_steer_a_terminal() {
    assert!(imported("/* \x1B[2J */ a = .").text().contains(r"// \u{1b}[2J"));
}

#[test]
fn every_file_name_gives_a_grammar_name() {
    for (file, name) in [
        ("dir/my-little_lang.pegjs", "MyLittleLang"),
        ("3d.peggy", "Grammar3d"),
        ("", "Grammar"),
        ("IndentationSensitive.peggy", "GrammarIndentationSensitive"),
    ] {
        assert_eq!(import(Source::new(file, "a = .")).unwrap().grammar().name(), name);
    }
}
