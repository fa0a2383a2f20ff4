//! Whether a block of Rust ends in a value, as far as its syntax shows.
//!
//! The block is split into statements as the Rust Reference's chapter on statements says: one
//! that begins with a block, an `if`, a `match` or a loop ends where that does, unless `.` or `?`
//! follows. So `if a { b } *c` ends in `*c`, and `if a { b } else { c }.d()` is one expression.
//!
//! The names in the code never cause a value to be dropped. They only distinguish among the endings
//! that may have a value, and between [`Ending::Exit`] and [`Ending::Statement`]. That affects
//! warnings, and the type that rustc is told to expect.

use super::trees::{Trees, tokens};
use super::{Language, Piece};

/// How a block of Rust ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// In an expression that is there for its value, such as `a + b` or `Some(a)`.
    Value,
    /// In any other expression that may have a value, such as a call.
    Expression,
    /// In a macro call, which may stand for an expression or for statements.
    Macro,
    /// In a call of `println!` or its kin, which have no value unless the user has defined them.
    Print,
    /// In `;` or an item, in `for`, `while`, an assignment or an `if` without `else`, or in
    /// branches that all do. Its type is `()`.
    Statement,
    /// In a statement such as `return …;`, which does not end normally.
    Exit,
}

/// Blocks that nest deeper than this are taken to end in an expression, which rustc then checks.
const MAX_DEPTH: usize = 64;

/// `code` is Rust, with yacc's macros but with no `$` or `@` references.
pub fn ending(code: &str) -> Ending {
    block(Trees::new(code, &tokens(code, Language::Rust)), 0)
}

fn block(mut at: Trees, depth: usize) -> Ending {
    let mut last = Ending::Statement;
    loop {
        at = at.after_attributes();
        if at.is_empty() {
            return last;
        }
        if let Some(rest) = after_item(at) {
            (at, last) = (rest, if last == Ending::Exit { last } else { Ending::Statement });
            continue;
        }
        if let Some((ending, rest)) = with_block(at, depth).filter(|&(_, rest)| !goes_on(rest)) {
            (at, last) = (rest, ending);
            continue;
        }
        let end = at.find(|at| at.word() == ";");
        if end.is_empty() {
            return without_block(at);
        }
        last = if exits(at.until(end), depth) { Ending::Exit } else { Ending::Statement };
        at = end.rest();
    }
}

/// Whether the expression goes on here, after a block that could have ended it.
fn goes_on(at: Trees) -> bool {
    at.word() == "?" || (at.word() == "." && !at.at(".."))
}

/// The place after the item that comes next, if it is of a kind that can end in braces.
fn after_item(mut at: Trees) -> Option<Trees> {
    loop {
        let next = at.rest();
        at = match at.word() {
            "pub" if next.word() == "(" => next.rest(),
            "pub" | "const" | "async" | "unsafe" => next,
            "extern" | "fn" | "struct" | "enum" | "impl" | "trait" | "mod" => break,
            "union" if next.is_name() => break,
            "macro_rules" => return at.macro_group().map(Trees::rest),
            _ => return None,
        }
    }
    loop {
        match at.word() {
            "" | ";" | "{" => return Some(at.rest()),
            "<" => at = at.after_angles(),
            _ => at = at.rest(),
        }
    }
}

/// The ending of the expression with a block that comes next, and the place after it.
fn with_block(at: Trees, depth: usize) -> Option<(Ending, Trees)> {
    if depth > MAX_DEPTH {
        return None;
    }
    let (next, depth) = (at.rest(), depth + 1);
    let (ending, body) = match at.word() {
        "{" => (branches([block(at.inside(), depth)]), at),
        "unsafe" | "const" if next.word() == "{" => (branches([block(next.inside(), depth)]), next),
        "loop" => (Ending::Expression, next),
        "while" => (Ending::Statement, body_after(next, depth)),
        "for" if next.word() != "<" => {
            (Ending::Statement, body_after(next.find(|at| at.word() == "in").rest(), depth))
        }
        "match" => {
            let body = body_after(next, depth);
            (arms(body.inside(), depth), body)
        }
        "if" => return Some(conditional(at, depth)),
        // `break 'label value` may give a labelled block a value from anywhere inside.
        _ if at.piece() == Some(Piece::Lifetime) && next.word() == ":" => match next.rest() {
            body if body.word() == "{" => (Ending::Expression, body),
            labelled => return with_block(labelled, depth),
        },
        _ => macro_call(at).filter(|(_, group)| group.word() == "{")?,
    };
    Some((ending, body.rest()))
}

fn conditional(mut at: Trees, depth: usize) -> (Ending, Trees) {
    let mut endings = Vec::new();
    while at.word() == "if" {
        let body = body_after(at.rest(), depth);
        endings.push(block(body.inside(), depth));
        if body.rest().word() != "else" {
            return (Ending::Statement, body.rest());
        }
        at = body.rest().rest();
    }
    endings.push(block(at.inside(), depth));
    (branches(endings), at.rest())
}

fn arms(mut at: Trees, depth: usize) -> Ending {
    let mut endings = Vec::new();
    loop {
        at = at.find(|at| at.at("=>")).rest().rest();
        if at.is_empty() {
            return branches(endings);
        }
        if let Some((ending, rest)) = with_block(at, depth).filter(|&(_, rest)| {
            !goes_on(rest) && (at.word() == "{" || rest.is_empty() || rest.word() == ",")
        }) {
            endings.push(ending);
            at = rest;
            continue;
        }
        // A comma in `f::<A, B>()` cuts the arm short, which leaves it an expression.
        let end = at.find(|at| at.word() == ",");
        endings.push(without_block(at.until(end)));
        at = end;
    }
}

/// The ending of an expression whose value is that of one of these branches.
fn branches(endings: impl IntoIterator<Item = Ending>) -> Ending {
    let mut all = None;
    for ending in endings {
        all = Some(match (all, ending) {
            (_, Ending::Exit) => continue,
            (Some(Ending::Value), _) | (_, Ending::Value) => Ending::Value,
            (None | Some(Ending::Statement), Ending::Statement) => Ending::Statement,
            _ => Ending::Expression,
        });
    }
    all.unwrap_or(Ending::Expression)
}

/// The braces after a condition, which are the first that stand where no operand can.
fn body_after(mut at: Trees, depth: usize) -> Trees {
    let (mut wants_operand, mut in_type) = (true, false);
    while !at.is_empty() && (wants_operand || at.word() != "{") {
        if let Some((_, rest)) = wants_operand.then(|| with_block(at, depth)).flatten() {
            (at, wants_operand) = (rest, false);
            continue;
        }
        let word = at.word();
        (at, wants_operand) = match word {
            "let" => (after_pattern(at), true),
            "<" if wants_operand || in_type => (at.after_angles(), false),
            "-" if at.at("->") => (at.find(|at| at.word() == "{").rest(), false),
            // A range needs no end.
            "." if at.at("..") && at.rest().rest().word() == "{" => (at.rest().rest(), false),
            "<" if at.at("<<") => (at.rest().rest(), true),
            "?" => (at.rest(), false),
            _ => (at.rest(), !is_operand(at) && word != "await"),
        };
        let ends_type =
            matches!(word, "+" | "-" | "=" | ">" | "|" | "!") || at.at("&&") || at.at("<=");
        in_type = word == "as" || (in_type && !ends_type);
    }
    at
}

/// The place after the `=` of the `let` that comes next.
fn after_pattern(mut at: Trees) -> Trees {
    while !at.is_empty() && at.word() != "=" {
        at = if at.at("..=") { at.rest().rest().rest() } else { at.rest() };
    }
    at.rest()
}

fn is_operand(at: Trees) -> bool {
    at.is_name() || at.is_group() || at.piece() == Some(Piece::Literal)
}

/// The last name of the path that comes next, such as `c` in `a::b::c`.
fn last_name(mut at: Trees) -> Trees {
    loop {
        match at.rest() {
            _ if at.at("::") => at = at.rest().rest(),
            next if at.is_name() && next.at("::") && next.rest().rest().is_name() => at = next,
            _ => return at,
        }
    }
}

/// The kind and the group of the macro call that comes next.
fn macro_call(at: Trees) -> Option<(Ending, Trees)> {
    let name = last_name(at);
    let ending = match name.word() {
        "print" | "println" | "eprint" | "eprintln" => Ending::Print,
        "vec" | "format" | "matches" => Ending::Value,
        _ => Ending::Macro,
    };
    Some((ending, name.macro_group()?))
}

/// The ending of all of `start`, an expression that is not one with a block.
fn without_block(start: Trees) -> Ending {
    if let Some((ending, _)) = macro_call(start).filter(|(_, group)| group.rest().is_empty()) {
        return ending;
    }
    let is_alone = start.rest().is_empty();
    let is_called = start.rest().word() == "(" && start.rest().rest().is_empty();
    match start.word() {
        "yyerrok" | "yyclearin" if is_alone || is_called => return Ending::Statement,
        "YYERROR" | "YYABORT" | "YYACCEPT" => return Ending::Expression,
        "(" if is_alone && start.inside().is_empty() => return Ending::Expression,
        "|" | "move" | "async" => return Ending::Value,
        _ => {}
    }
    // The first operand, with its prefixes and suffixes.
    let mut at = start.find(|at| !matches!(at.word(), "*" | "&" | "-" | "!" | "mut"));
    let (mut last, mut called) = (at, "");
    loop {
        let is_suffix = goes_on(at) || at.word() == ":" || (at.word() == "!" && !at.at("!="));
        let next = match at.word() {
            "<" if last.word() == ":" || last.range() == at.range() => at.after_angles(),
            _ if is_suffix || is_operand(at) => at.rest(),
            _ => break,
        };
        called = if at.is_name() { at.word() } else { called };
        (last, at) = (at, next);
    }
    const ASSIGNMENTS: [&str; 11] =
        ["=", "+=", "-=", "*=", "/=", "%=", "^=", "&=", "|=", "<<=", ">>="];
    match at.word() {
        _ if ASSIGNMENTS.iter().any(|mark| at.at(mark)) && !at.at("==") => Ending::Statement,
        "" if matches!(last.word(), "(" | "?" | "await") && !is_alone && !makes_value(called) => {
            Ending::Expression
        }
        word if word != "as" && at.piece() == Some(Piece::Word) => Ending::Expression,
        _ => Ending::Value,
    }
}

/// Whether Rust's conventions say that a function of this name is called for its result.
fn makes_value(name: &str) -> bool {
    let first_word = name.split('_').next().unwrap_or(name);
    name.starts_with(char::is_uppercase)
        || matches!(first_word, "from" | "into" | "to")
        || matches!(name, "new" | "default" | "clone" | "collect" | "len" | "sum")
}

/// Whether a statement seems never to end normally. Inside a branch that decides whether there is
/// a value, so names do not count there.
fn exits(statement: Trees, depth: usize) -> bool {
    let name = last_name(statement);
    match name.word() {
        "return" | "YYERROR" | "YYABORT" | "YYACCEPT" => true,
        _ if depth > 0 => false,
        "panic" | "unreachable" | "todo" | "unimplemented" => name.macro_group().is_some(),
        "exit" | "abort" => name.rest().word() == "(",
        _ => false,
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
            ("if a { b } else if c { d }", Statement),
            ("if a { b } else if c { d } else { e }", Value),
            ("if a { b(); } else { return c; }", Statement),
            ("if a { return b; } else { return c; }", Expression),
            ("for a in b { c; } d", Value),
            ("if let A { b } = c { d() } else { e() }", Expression),
            ("if a { b } else { c }.d()", Expression),
            ("let a = 1; println!(\"{a}\")", Print),
            ("let print = 1; print", Value),
            ("let exit = 1; exit + 1", Value),
            ("print(a)", Expression),
            ("log::info!(a)", Macro),
            ("println!(a).b", Value),
            ("Some(a)", Value),
            ("a.b()?", Expression),
            ("Node::new(a)", Value),
            ("a.iter().collect::<Vec<_>>()", Value),
            ("Node::new(a).print()", Expression),
            ("*a.b(c) += 1", Statement),
            ("|a| b = a", Value),
            ("yyerrok", Statement),
            ("a.exit(); b.exit()", Expression),
            ("a.exit();", Statement),
            ("f(); std::process::exit(1);", Exit),
            ("return a;", Exit),
        ] {
            assert_eq!(ending(code), expected, "{code}");
        }
        for deep in ["{", "if ", "match a { _ => ", "'a: ", "a::", "if a {} else "] {
            ending(&deep.repeat(20_000));
        }
    }
}
