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
        .with("more/names.ohm", "Names <: Sum { Term += letter }")
        .with("g.ohm", r#"G <: Names { Term += "?" }"#);
    folder.run("match -w sum.ohm -w more/names.ohm g.ohm -i 1+x+?").exits(0);
    folder
        .run("match -w more/names.ohm g.ohm -i 1")
        .exits(2)
        .says("more/names.ohm:1:10")
        .says("--with");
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

#[test]
fn a_file_in_another_spelling_is_the_last_resort() {
    for file in ["lox.ohm", "LOX.OHM", "l-ox.ohm"] {
        let folder =
            Folder::new().with("plus.ohm", "LoxPlus <: Lox {}").with(file, r#"Lox { a = "x" }"#);
        folder.run("match plus.ohm -i x").exits(0);
    }
    let folder = Folder::new().with("plus.ohm", "Plus <: MyLox {}");
    let folder = folder.with("my-lox.ohm", "MyLox {}").with("my_lox.ohm", "MyLox {}");
    folder.run("check plus.ohm").exits(2).says("could be in my-lox.ohm or my_lox.ohm");
}

#[test]
fn an_error_says_that_a_bundled_parent_came_before_a_neighbour() {
    let folder = Folder::new().with("es-5.ohm", "// Ours\nES5 { ours = any }");
    for body in ["a = ours", "ours := digit", "ours += digit"] {
        let folder = Folder::new()
            .with("es-5.ohm", "\nES5 { ours = any }")
            .with("es6.ohm", format!("ES6 <: ES5 {{ {body} }}"));
        folder
            .run("check es6.ohm")
            .exits(2)
            .says("the bundled `ES5`")
            .says("es-5.ohm:2:1")
            .says("--with");
        folder.run("check es6.ohm --with es-5.ohm").exits(0);
    }
    folder.with("es6.ohm", "ES6 <: ES5 {}").run("match es6.ohm -i var+").exits(1);
}
