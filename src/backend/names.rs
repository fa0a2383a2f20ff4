//! Rust names for the grammar's symbols. Users' code spells them, so they never change.

use super::writer::comment;
use crate::diagnostics::Span;
use crate::grammar::{Grammar, Origin, RuleId, Symbol, SymbolId};
use crate::support::collect::CollectVec;
use crate::support::hash::IndexSet;

/// The attribute that keeps rustfmt from formatting an item. Its condition is false, so rustc
/// ignores it.
pub const UNFORMATTED: &str = "#[cfg_attr(any(), rustfmt::skip)]";

/// The variants of `TokenKind` and of `NodeKind` that no symbol can have.
pub const BUILT_IN_TOKEN_KINDS: &[&str] = &["EndOfInput"];
pub const BUILT_IN_NODE_KINDS: &[&str] = &["Token", "Error"];

/// The tokens that have a variant in `Token`.
pub fn public_tokens(grammar: &Grammar) -> Vec<SymbolId> {
    let is_public = |&token: &SymbolId| {
        token > SymbolId::UNDEFINED && grammar.symbols[token].origin != Origin::BuiltIn
    };
    grammar.tokens().filter(is_public).collect_vec()
}

/// The name of each token's variant, by its number. It is empty for a token that has none.
pub fn token_variants(grammar: &Grammar) -> Vec<String> {
    let public = public_tokens(grammar);
    let names =
        identifiers(public.iter().map(|&token| &grammar.symbols[token]), BUILT_IN_TOKEN_KINDS);
    let mut variants = vec![String::new(); grammar.token_count()];
    for (token, name) in public.iter().zip(names) {
        variants[token.0 as usize] = name;
    }
    variants
}

/// A distinct identifier for each symbol, none of them among `taken`.
///
/// A declared name that is a valid identifier already is kept. In the other names, characters that
/// Rust forbids are replaced, and then underscores are added until the name is unused.
pub fn identifiers<'a>(symbols: impl Iterator<Item = &'a Symbol>, taken: &[&str]) -> Vec<String> {
    let mut used: IndexSet<String> = taken.iter().map(|&name| name.into()).collect();
    let mut names: Vec<(String, bool)> = Vec::new();
    for symbol in symbols {
        let name = preferred(symbol);
        let settled = symbol.identifier.as_ref() == Some(&name) && used.insert(name.clone());
        names.push((name, settled));
    }
    for (name, _) in names.iter_mut().filter(|(_, settled)| !settled) {
        while !used.insert(name.clone()) {
            name.push('_');
        }
    }
    let escaped = |name: String| {
        if is_keyword(&name) { format!("r#{name}") } else { name }
    };
    names.into_iter().map(|(name, _)| escaped(name)).collect_vec()
}

/// The identifier of a name that no other competes with.
#[cfg(feature = "cli")]
pub fn identifier(name: &str) -> String {
    identifiers([&symbol(name)].into_iter(), &[]).concat()
}

/// A name as [`identifiers`] takes it.
pub fn symbol(name: &str) -> Symbol {
    Symbol { identifier: Some(name.into()), ..Symbol::new(name, Origin::Written, Span::NOWHERE) }
}

/// The start of a symbol's name that can begin the name of a function. It may be empty.
pub fn stem(name: &str) -> &str {
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    &name[..name.bytes().take(32).take_while(is_plain).count()]
}

/// `// expr: expr '+' term`, cut short if the rule is long.
pub fn rule_comment(grammar: &Grammar, rule: RuleId) -> String {
    const ROOM: usize = 160;
    let rule = &grammar.rules[rule];
    let mut text = format!("// {}:", comment(grammar.name(rule.lhs)));
    for &symbol in &rule.rhs {
        if text.len() > ROOM {
            return text + " …";
        }
        text.extend([" ", &comment(grammar.name(symbol))]);
    }
    if rule.rhs.is_empty() { text + " %empty" } else { text }
}

/// `NUM` is `num`, and `ifStmt` and `if-stmt` are `if_stmt`.
pub fn snake_case(name: &str) -> String {
    let (mut snake, mut last) = (String::new(), '_');
    for c in name.chars() {
        if c.is_ascii_uppercase() && last.is_ascii_lowercase() {
            snake.push('_');
        }
        snake.push(if c.is_ascii_alphanumeric() { c.to_ascii_lowercase() } else { '_' });
        last = c;
    }
    snake
}

fn preferred(symbol: &Symbol) -> String {
    let mut name = match &symbol.identifier {
        Some(name) => name.replace(|c: char| !c.is_ascii_alphanumeric(), "_"),
        None => spelled_out(symbol.literal.as_ref().unwrap_or(&symbol.name)),
    };
    if name.starts_with(|c: char| c.is_ascii_digit()) {
        name.insert(0, '_');
    }
    // No `r#` makes an identifier of these.
    while matches!(name.as_str(), "" | "_" | "self" | "Self" | "super" | "crate") {
        name.push('_');
    }
    name
}

/// `+` is `Plus`, `<=` is `LessEquals`, `order by` is `OrderBy`, and `é` is `U00E9`.
fn spelled_out(text: &str) -> String {
    let has_word = text.contains(|c: char| c.is_ascii_alphanumeric());
    let mut name = String::new();
    let mut in_word = false;
    for c in text.chars() {
        match c {
            _ if c.is_ascii_alphanumeric() => {
                name.push(if in_word { c } else { c.to_ascii_uppercase() })
            }
            ' ' | '_' if has_word => {}
            _ => match PUNCTUATION.iter().find(|entry| entry.0 == c) {
                Some((_, word)) => name.push_str(word),
                None => name.push_str(&format!("U{:04X}", c as u32)),
            },
        }
        in_word = c.is_ascii_alphanumeric();
    }
    name
}

#[rustfmt::skip]
const PUNCTUATION: [(char, &str); 36] = [
    ('\t', "Tab"), ('\n', "Newline"), ('\r', "Return"), (' ', "Space"), ('!', "Bang"),
    ('"', "DoubleQuote"), ('#', "Hash"), ('$', "Dollar"), ('%', "Percent"), ('&', "Amp"),
    ('\'', "Quote"), ('(', "LParen"), (')', "RParen"), ('*', "Star"), ('+', "Plus"),
    (',', "Comma"), ('-', "Minus"), ('.', "Dot"), ('/', "Slash"), (':', "Colon"),
    (';', "Semicolon"), ('<', "Less"), ('=', "Equals"), ('>', "Greater"), ('?', "Question"),
    ('@', "At"), ('[', "LBracket"), ('\\', "Backslash"), (']', "RBracket"), ('^', "Caret"),
    ('_', "Underscore"), ('`', "Backtick"), ('{', "LBrace"), ('|', "Pipe"), ('}', "RBrace"),
    ('~', "Tilde"),
];

pub fn is_keyword(name: &str) -> bool {
    #[rustfmt::skip]
    const KEYWORDS: [&str; 48] = [
        "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "do",
        "dyn", "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in",
        "let", "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref",
        "return", "static", "struct", "trait", "true", "try", "type", "typeof", "unsafe",
        "unsized", "use", "virtual", "where", "while", "yield",
    ];
    KEYWORDS.binary_search(&name).is_ok()
}
