//! Where a parent grammar comes from.

use pretty_assertions::assert_eq;

use crate::support::Folder;

#[test]
fn with_comes_before_the_file_beside_and_that_before_the_bundled() {
    let folder = Folder::new().with("lang/child.ohm", "Child <: Arithmetic {}");
    folder.run("match lang/child.ohm -i 1+2").exits(0);

    let folder = folder.with("lang/Arithmetic.ohm", r#"Arithmetic { a = "beside" }"#);
    folder.run("match lang/child.ohm -i beside").exits(0);

    let folder = folder.with("other.ohm", r#"Arithmetic { a = "given" }"#);
    folder.run("match lang/child.ohm --with other.ohm -i given").exits(0);
}

#[test]
fn a_file_given_with_may_extend_an_earlier_one() {
    let folder = Folder::new()
        .with("names.ohm", "Names <: Sum { Term += letter }")
        .with("g.ohm", r#"G <: Names { Term += "?" }"#);
    folder.run("match -w sum.ohm -w names.ohm g.ohm -i 1+x+?").exits(0);
    folder.run("match -w names.ohm g.ohm -i 1").exits(2).says("names.ohm:1:10").says("--with");
    assert_eq!(folder.run("check -f json -w none.ohm g.ohm").exits(2).codes(), ["unreadable-file"]);
}

#[test]
fn a_cycle_is_an_error() {
    let folder = Folder::new().with("A.ohm", "A <: B {}").with("B.ohm", "B <: A {}");
    folder.run("match A.ohm -i a").exits(2).says("A.ohm -> B.ohm -> A.ohm");
}

#[test]
fn an_error_in_a_parent_is_shown_in_its_file() {
    let folder = Folder::new().with("A.ohm", "A <: B {}").with("B.ohm", "B {\n b = c }");
    assert_eq!(folder.run("check -f json A.ohm").exits(2).codes(), ["undeclared-rule"]);
    folder.run("check A.ohm").says("B.ohm:2:6");
}
