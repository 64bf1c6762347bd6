//! Trees as plain data, in the shape of ohm-js's `toAST`.

mod json;
mod mapping;
mod value;

pub use mapping::{Properties, to_ast};
pub use value::Ast;
