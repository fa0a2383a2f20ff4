//! A parser driven by a logos lexer. It reads settings from standard input.

mod config {
    include!(concat!(env!("OUT_DIR"), "/config.rs"));
}

use config::{ParseError, Token, Value};
use logos::Logos;

#[derive(Logos)]
#[logos(skip r"\s+")]
enum Lexeme<'a> {
    #[regex("[0-9]+", |lexer| lexer.slice().parse().ok().map(Token::NUMBER))]
    #[regex("[a-z]+", |lexer| Token::WORD(lexer.slice()))]
    #[token("=", |_| Token::Equals)]
    #[token(";", |_| Token::Semicolon)]
    #[token(",", |_| Token::Comma)]
    #[token("[", |_| Token::LBracket)]
    #[token("]", |_| Token::RBracket)]
    Token(Token<'a>),
}

fn read(text: &str) -> (Vec<(&str, Value<'_>)>, Vec<ParseError>) {
    let lexemes = Lexeme::lexer(text).spanned();
    let tokens = lexemes.map(|(lexeme, range)| (lexeme.map(|Lexeme::Token(token)| token), range));
    let (settings, errors) = config::parse_tokens_recovering(tokens);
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
