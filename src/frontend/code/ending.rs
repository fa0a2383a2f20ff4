//! Whether a block of Rust ends in a value, as far as that shows without parsing it.

use super::{Language, Piece, Pieces};

/// How a block of Rust ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// In what may have a value.
    Expression,
    /// In `;`, or it is empty.
    Statement,
    /// With no `;`, but plainly with no value: a loop, an `if` without `else`, a `println!`.
    Effect,
    /// In a statement such as `return …;`, which does not end normally.
    Exit,
}

pub fn ending(code: &str) -> Ending {
    let (mut depth, mut head, mut last) = (0usize, "", ";");
    for (piece, range) in Pieces::new(code, 0, Language::Rust) {
        let word = &code[range];
        if depth == 0 && piece != Piece::Comment {
            let after_block = last == "}" && matches!(head, "if" | "for" | "while" | "else");
            if last == ";" || after_block || word == "exit" {
                head = word;
            } else if (last, word) == ("else", "if") {
                head = "if";
            } else if head == last && last.contains("print") && word != "!" {
                // A function of that name, not the macro.
                head = "";
            }
        }
        match piece {
            Piece::Comment => continue,
            Piece::Mark(b'{' | b'(' | b'[') => depth += 1,
            Piece::Mark(b'}' | b')' | b']') => depth = depth.saturating_sub(1),
            _ => {}
        }
        last = word;
    }
    match head {
        "return" | "panic" | "unreachable" | "todo" | "unimplemented" | "exit" | "YYERROR"
        | "YYABORT" | "YYACCEPT"
            if last == ";" =>
        {
            Ending::Exit
        }
        _ if last == ";" => Ending::Statement,
        "if" | "for" | "while" | "print" | "println" | "eprint" | "eprintln" | "yyerrok"
        | "yyclearin" => Ending::Effect,
        _ => Ending::Expression,
    }
}

#[cfg(test)]
mod tests {
    use super::{Ending::*, ending};

    #[test]
    fn only_what_plainly_has_no_value_is_said_to_have_none() {
        for (code, expected) in [
            ("", Statement),
            ("f(); // done", Statement),
            ("if a { b } else if c { d }", Effect),
            ("if a { b } else if c { d } else { e }", Expression),
            ("for a in b { c; } d", Expression),
            ("if let A { b } = c { d } else { e }", Expression),
            ("if a { b } else { c }.d()", Expression),
            ("let a = 1; println!(\"{a}\")", Effect),
            ("print(a)", Expression),
            ("a.exit(); b.exit()", Expression),
            ("f(); std::process::exit(1);", Exit),
            ("return a;", Exit),
        ] {
            assert_eq!(ending(code), expected, "{code}");
        }
    }
}
