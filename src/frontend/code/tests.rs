//! The readers of code, on hard cases and against `syn` on random blocks.

use super::{Ending, Evidence, Language, closing_brace, closing_percent, ending};
use crate::diagnostics::{FileId, Span};
use crate::support::random::Random;
use syn::{BinOp, Block, Expr, Stmt};

/// Words that once decided something, or that mean something in C.
const NAMES: &[&str] = &[
    "a",
    "print",
    "println",
    "exit",
    "panic",
    "sizeof",
    "printf",
    "int",
    "double",
    "new",
    "class",
    "include",
    "union",
    "r#if",
    "r#define",
    "Some",
    "a::b",
    "::a::print",
    "self",
];

/// In a form, `§N` is a name, `§E` an expression, `§B` a block, `§S` a statement, `§P` a pattern,
/// and `§A` an assignment.
#[rustfmt::skip]
const ATOMS: &[&str] = &[
    "§N", "§N", "§N", "1", "1.5", "'}'", "b'{'", "'\\''", "\"} int x; \\\"\"", "r#\"\"}\"#", "()",
    "§N!(int x; #include a->b)", "§N![]", "§N!{ new a }", "None::<Vec<u8>>", "true",
];
#[rustfmt::skip]
const EXPRESSIONS: &[&str] = &[
    "§N(§E)", "§E.f(§E)", "§E.f::<A, B>()", "§E.0", "§E?", "§E[§E]", "(§E, §E)", "[§E]", "-§E",
    "*§E", "&mut §E", "!§E", "§E + §E", "§E * §E", "§E < §E", "§E == §E", "§E >= §E", "§E <= §E",
    "§E << §E", "§E && §E", "§E | §E", "§E != §E", "(§A)",
    "(§E..)", "for §P in §N.. §B", "(§E..=§E)", "(§E as Vec<u8>)", "§N as Vec<u8>",
    "§N as char", "<A as B<C = D>>::f()", "A { a: §E }", "|a| §E", "move || -> u8 §B", "async §B",
    "return §E", "§B", "§B", "unsafe §B", "const §B", "'a: §B", "loop §B", "'a: while §E §B",
    "while let §P = §E §B", "for §P in §E §B", "if §E §B", "if §E §B else §B", "if §E §B else §B",
    "if let §P = §E §B else if §E §B", "if §E §B else if §E §B else §B", "match §E {}",
    "match §E { §P => §E, §P if §E => §B }", "match §E { §P => §B §P => §E }",
    "match §E { §P => §A, §P => §B }", "/* } /* { */ */ §E", "§E // }\n",
];
#[rustfmt::skip]
const STATEMENTS: &[&str] = &[
    "§E;", "§E;", "§E", ";", "let §P = §E;", "let §P: A<{ 1 }> = §E else §B;", "#[a(int x)] §S",
    "fn f<'a>(a: &'a u8) -> A<{ 1 }> §B", "pub(crate) const unsafe fn f() §B", "struct A { a: u8 }",
    "struct A(u8);", "union A { a: u8 }", "impl<T: Fn() -> u8> A for T {}", "use a::{b, c};",
    "const A: u8 = §E;", "static A: u8 = §E;", "extern \"C\" {}", "macro_rules! m { () => {} }",
    "if §E §B", "for §P in §E §B", "match §E { _ => §B }", "§N!{}",
];
const ASSIGNMENTS: &[&str] =
    &["§N = §E", "*§N.f(§E) += §E", "§N[§E] >>= §E", "§N.f::<A>().0 = §E", "(§N, _) = §E"];
const BLOCKS: &[&str] = &["{}", "{ §A }", "{ §E }", "{ §S }", "{ §S }", "{ §S §E }", "{ §S §S }"];
const PATTERNS: &[&str] = &["a", "_", "A { a, .. }", "Some(a)", "1..=9", "a @ 1", "[a, ..]"];

fn expand(random: &mut Random, form: &str, depth: usize, out: &mut String) {
    let mut parts = form.split('§');
    out.extend(parts.next());
    for part in parts {
        let forms = match part.as_bytes()[0] {
            b'N' => NAMES,
            b'A' => ASSIGNMENTS,
            b'P' => PATTERNS,
            b'B' => BLOCKS,
            b'S' if depth > 0 => STATEMENTS,
            b'S' => &STATEMENTS[..2],
            _ if depth > 0 && random.below(4) > 0 => EXPRESSIONS,
            _ => ATOMS,
        };
        let form = *random.pick(forms);
        expand(random, form, depth.saturating_sub(1), out);
        out.push_str(&part[1..]);
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Verdict {
    Unit,
    Macro,
    Other,
    Exit,
}

fn of_block(block: &Block) -> Verdict {
    let last = block.stmts.iter().rfind(|statement| !matches!(statement, Stmt::Item(_)));
    match last {
        Some(Stmt::Expr(Expr::Return(_), Some(_))) => Verdict::Exit,
        _ if matches!(block.stmts.last(), Some(Stmt::Item(_))) => Verdict::Unit,
        Some(Stmt::Expr(expression, None)) => of_expression(expression),
        Some(Stmt::Macro(call)) if call.semi_token.is_none() => Verdict::Macro,
        _ => Verdict::Unit,
    }
}

fn of_expression(expression: &Expr) -> Verdict {
    let all = |verdicts: Vec<Verdict>| {
        let is_unit = verdicts.contains(&Verdict::Unit)
            && verdicts.iter().all(|one| matches!(one, Verdict::Unit | Verdict::Exit));
        if is_unit { Verdict::Unit } else { Verdict::Other }
    };
    match expression {
        Expr::Macro(_) => Verdict::Macro,
        Expr::While(_) | Expr::ForLoop(_) => Verdict::Unit,
        Expr::Assign(_) => Verdict::Unit,
        Expr::Binary(binary) if matches!(binary.op, BinOp::AddAssign(_) | BinOp::ShrAssign(_)) => {
            Verdict::Unit
        }
        Expr::Block(inner) if inner.label.is_none() => all(vec![of_block(&inner.block)]),
        Expr::Unsafe(inner) => all(vec![of_block(&inner.block)]),
        Expr::Const(inner) => all(vec![of_block(&inner.block)]),
        Expr::Match(inner) => all(inner.arms.iter().map(|arm| of_expression(&arm.body)).collect()),
        Expr::If(_) => {
            let (mut verdicts, mut rest) = (Vec::new(), expression);
            while let Expr::If(inner) = rest {
                let Some((_, otherwise)) = &inner.else_branch else { return Verdict::Unit };
                verdicts.push(of_block(&inner.then_branch));
                rest = otherwise;
            }
            let Expr::Block(last) = rest else { unreachable!() };
            verdicts.push(of_block(&last.block));
            all(verdicts)
        }
        _ => Verdict::Other,
    }
}

#[test]
fn blocks_are_read_as_syn_reads_them() {
    let mut random = Random::new(1);
    let mut counts = [0; 4];
    for round in 0..6000 {
        let mut text = String::new();
        expand(&mut random, "§B", 2 + round % 4, &mut text);
        let Ok(block) = syn::parse_str::<Block>(&text) else { continue };
        let followed = format!("{text} }} '\"");
        assert_eq!(closing_brace(&followed, 0, Language::Rust), Ok(text.len() - 1), "{text}");

        let code = &text[1..text.len() - 1];
        // Each piece is looked at alone, so that a `let` elsewhere cannot hide a false proof.
        let mut evidence = Evidence::default();
        let unmarked = ["let", "fn", "use", "mut", "impl", "pub"]
            .iter()
            .fold(code.to_owned(), |code, word| code.replace(&format!("{word} "), "ref "));
        evidence.examine(&unmarked, Span::new(FileId(0), 0..unmarked.len()), Language::Rust);
        assert_eq!(evidence.foreign(), None, "{text}");

        let found = match ending(code) {
            Ending::Statement | Ending::Exit => Verdict::Unit,
            Ending::Macro | Ending::Print => Verdict::Macro,
            Ending::Value | Ending::Expression => Verdict::Other,
        };
        let expected = of_block(&block);
        counts[expected as usize] += 1;
        assert_eq!(
            found,
            if expected == Verdict::Exit { Verdict::Unit } else { expected },
            "{text}"
        );
    }
    assert!(counts[..3].iter().all(|&count| count > 50), "{counts:?}");
}

#[test]
fn only_real_braces_end_a_block() {
    let rust = [
        r#"{ '}' "}" '\'' '"' b'}' b"}" "\"}" '\u{7d}' 'é' '\\' }"#,
        r###"{ r"\" r#"}"}"# br##"}"#}"## r#type }"###,
        "{ 'outer: loop { break 'outer; } fn f<'a>(x: &'a str) {} }",
        "{ // it's }\n /* } /* } */ } */ \"a\n}\" }",
    ];
    let c = [
        r#"{ 'ab}' "}" '\'' L'}' 1'000 R"x(")})x" }"#,
        "{ /* /* it's } */ // } \\\n } \n <% } { %> a <<% b }",
        "{ /\\\n* } *\\\n/ \"\\\\\n\"}\\\n\" }",
    ];
    for (language, cases) in [(Language::Rust, &rust[..]), (Language::C, &c[..])] {
        for case in cases {
            let text = format!("{case} }} '");
            assert_eq!(closing_brace(&text, 0, language), Ok(case.len() - 1), "{case}");
        }
    }
}

#[test]
fn what_is_unclosed_is_named() {
    let unclosed = |text| closing_brace(text, 0, Language::Rust).map_err(|e| (e.what, e.at));
    assert_eq!(unclosed("{ { }"), Err(("block of code", 0)));
    assert_eq!(unclosed("{ \" }"), Err(("string", 2)));
    assert_eq!(unclosed("{ /* /* */ }"), Err(("comment", 2)));
    assert_eq!(closing_percent("%{ \"%}\" %}", 0, Language::Rust), Ok(8));
}
