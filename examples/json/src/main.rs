//! Reads JSON from standard input, and prints it or shows the error in its source.

mod json {
    include!(concat!(env!("OUT_DIR"), "/json.rs"));
}

use codespan_reporting::diagnostic::{Diagnostic, Label};
use codespan_reporting::{files::SimpleFile, term};
use std::process::ExitCode;

fn main() -> std::io::Result<ExitCode> {
    let text = std::io::read_to_string(std::io::stdin())?;
    match json::parse(&text) {
        Ok(value) => println!("{value:#?}"),
        Err(error) => {
            eprint!("{}", render("<stdin>", &text, &error));
            return Ok(ExitCode::FAILURE);
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn render(name: &str, text: &str, error: &json::ParseError) -> String {
    let opener = error.opened_at().map(|span| Label::secondary((), span));
    let diagnostic = Diagnostic::error()
        .with_message(error.message())
        .with_label(Label::primary((), error.span()))
        .with_labels_iter(opener);
    term::emit_into_string(&term::Config::default(), &SimpleFile::new(name, text), &diagnostic)
        .expect("the span lies in the text")
}

#[cfg(test)]
mod tests {
    use super::json::{Json, parse};

    #[test]
    fn reads_values_and_escapes() {
        let items = vec![Json::Number(-1.5e2), Json::Null, Json::String("é\n😀".into())];
        let expected = Json::Object(vec![("a".into(), Json::Array(items))]);
        assert_eq!(parse(r#"{"a": [-1.5e2, null, "é\n\ud83d\ude00"]}"#).unwrap(), expected);
    }

    #[test]
    fn shows_an_error_in_its_line() {
        let text = "[1,\n 2 3]";
        let shown = super::render("a.json", text, &parse(text).unwrap_err());
        let message = "error: expected ',' or ']' to close the '[' at 1:1, found number `3`";
        assert!(shown.starts_with(message), "{shown}");
        assert!(shown.contains("a.json:2:4"), "{shown}");
    }
}
