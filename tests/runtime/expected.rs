//! `Parser::expected`, against a parser that tries each token.

use crate::support::engines::{LR, Program};

/// Checks every prefix of up to `depth` tokens that the parser takes, and says how many there were.
const EXPLORE: &str = r#"
    fn after(prefix: &[Token]) -> Option<Parser> {
        let mut parser = Parser::new();
        for token in prefix {
            // Asking must not disturb the parser.
            parser.expected();
            parser.push(*token).ok()?;
        }
        Some(parser)
    }

    fn explore(all: &[Token], prefix: &mut Vec<Token>, depth: usize) -> usize {
        let (mut taken, mut count) = (Vec::new(), 1);
        for &token in all {
            prefix.push(token);
            if after(prefix).is_some() {
                taken.push(token.kind());
                count += if depth > 0 { explore(all, prefix, depth - 1) } else { 0 };
            }
            prefix.pop();
        }
        let parser = after(prefix).unwrap();
        let expected = parser.expected();
        taken.extend(parser.finish().ok().map(|_| TokenKind::EndOfInput));
        assert_eq!(expected, taken, "after {prefix:?}");
        count
    }

    use Token::*;
    assert!(explore(&[A, B, C, D], &mut Vec::new(), 6) > 10);"#;

#[test]
fn expected_is_what_could_be_pushed() {
    let mut program = Program::new("");
    let grammar = |declarations, rules| format!("%token A B C D\n{declarations}\n%%\n{rules}");
    // LALR merges the states after `C`, which then reduce by default. The first state reads nothing.
    let merged = "s: start x*; start: {}; x: A e A | B e B | D e D; e: C | C C;";
    program.add(&["lalr", "ielr", "lr1"], &grammar("", merged), EXPLORE);
    let ranked = "e: e B e | e C e | A | D e D;";
    program.add(LR, &grammar("%nonassoc B %left C", ranked), EXPLORE);
    // Palindromes keep the stacks apart to the end.
    let split = "s: start p | start C s D; start: {}; p: A p A | B p B | %empty;";
    program.add(&["glr"], &grammar("%glr-parser %expect 2", split), EXPLORE);

    let body = "
        use TokenKind as Kind;
        let mut parser = Parser::new();
        assert!(parser.push(Token::B).is_err());
        assert_eq!(parser.expected(), [Kind::D]);
        parser.push(Token::D).unwrap();
        assert_eq!(parser.expected(), [Kind::A, Kind::C, Kind::EndOfInput]);
        parser.push(Token::C).unwrap();
        assert!(parser.is_finished() && parser.expected().is_empty());";
    program.add(LR, &grammar("", "s: x*; x: A B | error D | C { YYACCEPT; };"), body).run();
}
