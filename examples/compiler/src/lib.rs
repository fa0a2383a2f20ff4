//! A compiler for a small imperative language, from text to optimised three-address code.

pub mod code;
pub mod flow;
pub mod interpret;
pub mod optimise;
mod symbols;
mod translate;

mod parser {
    include!(concat!(env!("OUT_DIR"), "/parser.rs"));
}

/// The program, or all its errors in order, each after its line and column.
pub fn compile(text: &str) -> Result<code::Program, Vec<String>> {
    let mut translator = translate::Translator::default();
    let (_, mut errors) = parser::parse_recovering(text, &mut translator);
    if errors.is_empty() {
        return Ok(translator.program);
    }
    errors.sort_by_key(|error| error.span());
    Err(errors.iter().map(ToString::to_string).collect())
}
