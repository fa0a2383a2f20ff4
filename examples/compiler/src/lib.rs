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
    let (_, syntax_errors) = parser::parse_recovering(text, &mut translator);
    let mut errors = translator.errors;
    errors.extend(syntax_errors.iter().map(|error| (error.span(), error.message().to_string())));
    if errors.is_empty() {
        return Ok(translator.program);
    }
    errors.sort();
    let show = |(span, message): &(parser::Span, String)| {
        let (line, column) = span.line_and_column(text);
        format!("{line}:{column}: {message}")
    };
    Err(errors.iter().map(show).collect())
}
