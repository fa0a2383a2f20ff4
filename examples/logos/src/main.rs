//! A parser driven by a logos lexer. It reads settings from standard input.

mod config {
    include!(concat!(env!("OUT_DIR"), "/config.rs"));
}

use config::{ParseError, Value};
use logos::Logos;

#[derive(Logos)]
#[logos(skip r"\s+")]
pub enum Token<'a> {
    #[regex("[0-9]+", |lexer| lexer.slice().parse().ok())]
    Number(i64),
    #[regex("[a-z]+")]
    Word(&'a str),
    #[token("=")]
    Equals,
    #[token(";")]
    Semicolon,
    #[token(",")]
    Comma,
    #[token("[")]
    Open,
    #[token("]")]
    Close,
}

fn read(text: &str) -> (Vec<(&str, Value<'_>)>, Vec<ParseError>) {
    let (settings, errors) = config::parse_tokens_recovering(Token::lexer(text).spanned());
    (settings.unwrap_or_default(), errors.into_iter().map(|error| error.locate(text)).collect())
}

fn main() -> std::io::Result<()> {
    let text = std::io::read_to_string(std::io::stdin())?;
    let (settings, errors) = read(&text);
    for (name, value) in settings {
        println!("{name}: {value:?}");
    }
    for error in errors {
        eprintln!("{error}");
    }
    Ok(())
}

#[test]
fn keeps_the_good_settings_around_a_bad_one() {
    let (settings, errors) = read("a = [1, b];\nc = $;\nd = 2;");
    let list = Value::List(vec![Value::Number(1), Value::Word("b")]);
    assert_eq!(settings, [("a", list), ("d", Value::Number(2))]);
    assert_eq!(
        Vec::from_iter(errors.iter().map(ToString::to_string)),
        [r#"2:5: unexpected character '$', expected "number", "word" or '['"#]
    );
}
