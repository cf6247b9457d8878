//! From bytes to a syntax tree: decoding, tokens, precedence. Nothing here knows what a term means.

mod characters;
mod lexer;
pub(crate) mod number;
mod parser;
pub(crate) mod print;
mod source;
mod tree;

pub(crate) use parser::parse;
pub(crate) use source::Source;
pub(crate) use tree::{Kind, TermId, Tree};
