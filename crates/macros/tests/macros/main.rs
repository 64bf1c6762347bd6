//! Tests of `ohmic::grammar!`.

// `walk` asks the macro's own plan which accessors there are.
#[path = "../../src/view/mod.rs"]
#[allow(dead_code)]
mod view;

mod compiler;
mod context;
mod errors;
mod lists;
mod names;
mod native;
mod parents;
mod recovered;
mod shapes;
mod walk;
