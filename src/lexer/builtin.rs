//! The lexer of a grammar's `/regex/` tokens, literals and `%skip`s.

use super::tokens::{Binding, Uses, Value, no_value};
use super::{Scanner, is_nullable};
use crate::diagnostics::{Diagnostic, Diagnostics, Failed, Span, Warning};
use crate::frontend::code::Code;
use crate::frontend::flex::{
    Action, ActionStep, ConditionId, Lexicon, Pattern, Rule, Settings, TokenName,
};
use crate::grammar::{Origin, Spec, SymbolId, TypeId};
use crate::options::Purpose;
use crate::support::index::IdVec;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir};

const MAX_PATTERN_BYTES: usize = 100_000;
const MAX_NESTING: u32 = 200;
/// The limit on Unicode classes, each of which takes time and memory.
const MAX_CLASSES: usize = 5_000;

/// Literals come first, so that they win against patterns.
pub fn from_patterns(
    spec: &Spec,
    purpose: Purpose,
    max_states: usize,
    diagnostics: &mut Diagnostics,
) -> Result<Scanner, Failed> {
    let grammar = &spec.grammar;
    let (uses, ignores_case) = (Uses::new(spec), spec.settings.case_insensitive.is_some());
    let mut has_pattern = vec![false; grammar.symbols.len()];
    for token in spec.patterns.iter().filter_map(|pattern| pattern.token) {
        has_pattern[token.0 as usize] = true;
    }
    let mut lexicon = Lexicon::new(Settings { no_default: true, ..Settings::default() });
    let mut bindings = IdVec::new();
    let mut errors = Vec::new();
    let mut add = |head: Hir, span, token: Option<SymbolId>, text, block: Option<&Code>| {
        let step = token.map(|token| {
            let symbol = &grammar.symbols[token];
            let name = symbol.identifier.as_ref().unwrap_or(&symbol.name);
            let value = match block {
                _ if purpose != Purpose::Rust => Some(Value::None),
                Some(block) => Some(Value::Block { code: block.clone(), is_unit: symbol.ty == TypeId::UNIT }),
                None => uses.value(token, text, false),
            };
            let value = value.unwrap_or_else(|| {
                let help = "give it a pattern and a block that sees `yytext`, as in `/[a-z]+/ { yytext.len() }`";
                errors.push(no_value(name, &spec.types[symbol.ty], span).help(help));
                Value::None
            });
            let symbol = if token == SymbolId::ERROR { SymbolId::UNDEFINED } else { token };
            bindings.push(Binding { symbol: Some(symbol), value });
            ActionStep::Return(lexicon.tokens.push(TokenName::new(name.clone(), span)))
        });
        let action = lexicon.actions.push(Action::Plain(Vec::from_iter(step)));
        let pattern = Pattern { at_line_start: false, head, tail: None };
        lexicon.rules.push(Rule { pattern, conditions: vec![ConditionId::INITIAL], action, span });
    };

    for token in grammar.tokens().skip(3).filter(|token| !has_pattern[token.0 as usize]) {
        let symbol = &grammar.symbols[token];
        match &symbol.literal {
            _ if symbol.origin != Origin::Written => {}
            // Only useless rules hold it, so it must not take its text away from a pattern.
            Some(_) if !symbol.is_declared && !uses.written[token.0 as usize] => {}
            Some(text) => add(
                if ignores_case { in_any_case(text) } else { Hir::literal(text.as_bytes()) },
                symbol.span,
                Some(token),
                Some(text.as_str()),
                None,
            ),
            None if uses.written[token.0 as usize] => diagnostics.push(
                Diagnostic::warning(
                    Warning::Other,
                    format!("the lexer never returns {}", symbol.name),
                )
                .at(symbol.span, "it has neither a pattern nor an alias")
                .help(format!(
                    "declare it as `%token {0} /regex/` or `%token {0} \"text\"`",
                    symbol.name
                )),
            ),
            None => {}
        }
    }
    let mut failed = None;
    let mut classes = 0;
    for pattern in &spec.patterns {
        let Code { text, span } = &pattern.regex;
        classes += class_cost(text, ignores_case);
        if classes > MAX_CLASSES {
            let error = Diagnostic::error(format!(
                "the patterns have more than {MAX_CLASSES} Unicode classes"
            ));
            return Err(diagnostics.fail(error.at(*span, "the limit is passed here")));
        }
        match parse(&pattern.regex, ignores_case) {
            Ok(hir) => {
                if is_nullable(&hir) && hir.properties().maximum_len() != Some(0) {
                    diagnostics.push(
                        Diagnostic::warning(
                            Warning::Other,
                            "this pattern matches the empty string",
                        )
                        .at(*span, "it is used only where it takes at least one character")
                        .help("write `+` for `*`"),
                    );
                }
                add(hir, *span, pattern.token, None, pattern.value.as_ref());
            }
            Err(error) => failed = Some(diagnostics.fail(*error)),
        }
    }
    for error in errors {
        failed = Some(diagnostics.fail(error));
    }
    failed.map_or_else(
        || Scanner::new(lexicon, bindings, Some(grammar), max_states, diagnostics),
        Err,
    )
}

/// An ASCII letter stays ASCII, so that `ſelect`, with Unicode's long s, is no keyword.
fn in_any_case(text: &str) -> Hir {
    let cases = text.chars().map(|c| {
        let mut class = ClassUnicode::new([ClassUnicodeRange::new(c, c)]);
        class.case_fold_simple();
        if c.is_ascii() {
            class.intersect(&ClassUnicode::new([ClassUnicodeRange::new('\0', '\x7f')]));
        }
        Hir::class(Class::Unicode(class))
    });
    Hir::concat(cases.collect())
}

/// To ignore case in a large class takes a walk over all of its characters, so that counts for more.
fn class_cost(pattern: &str, ignores_case: bool) -> usize {
    let count =
        |marks: &[&str]| marks.iter().map(|mark| pattern.matches(mark).count()).sum::<usize>();
    let classes = count(&["\\p", "\\P", "\\w", "\\W"]);
    let mut flags = pattern.split("(?").skip(1).filter_map(|rest| rest.split([':', ')']).next());
    if !ignores_case && !flags.any(|flags| flags.contains('i')) {
        return classes;
    }
    let wide_ranges = pattern
        .split('-')
        .skip(1)
        .filter(|rest| rest.starts_with(|c: char| c == '\\' || !c.is_ascii()));
    10 * (classes + count(&["\\S", "\\D", "[[", "[:^"]) + wide_ranges.count())
}

fn parse(Code { text, span }: &Code, ignores_case: bool) -> Result<Hir, Box<Diagnostic>> {
    if text.len() > MAX_PATTERN_BYTES {
        let error =
            Diagnostic::error(format!("a pattern is longer than {MAX_PATTERN_BYTES} bytes"));
        return Err(error.at(*span, "this one").help("split it among several tokens").into());
    }
    let parsed = regex_syntax::ParserBuilder::new()
        .nest_limit(MAX_NESTING)
        .case_insensitive(ignores_case)
        .build()
        .parse(text);
    let hir = parsed.map_err(|error| {
        let (why, place) = match &error {
            regex_syntax::Error::Parse(error) => (error.kind().to_string(), Some(error.span())),
            regex_syntax::Error::Translate(error) => (error.kind().to_string(), Some(error.span())),
            _ => (String::new(), None),
        };
        let base = span.start as usize;
        let place = place.map(|at| Span::new(span.file, base + at.start.offset..base + at.end.offset));
        Diagnostic::error("invalid pattern")
            .at(place.unwrap_or(*span), why)
            .help("patterns have the syntax of the `regex` crate; `\\` makes punctuation stand for itself")
    })?;
    if !hir.properties().look_set().is_empty() {
        return Err(Diagnostic::error("a token's pattern cannot hold `^`, `$` or a word boundary")
            .at(*span, "it is matched where the last token ends")
            .note("the longest match wins, so a keyword needs no `\\b`")
            .help("for the character, write `\\^` or `\\$`; for line anchors and trailing context, use a `.l` file")
            .into());
    }
    Ok(hir)
}
