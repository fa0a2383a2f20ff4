//! The lexer of a grammar's `/regex/` tokens, literals and `%skip`s.

use super::regex::Reader;
use super::tokens::{Binding, Uses, Value, no_value};
use super::{Cut, Scanner, is_nullable};
use crate::diagnostics::{Diagnostic, Diagnostics, Failed, Warning};
use crate::frontend::code::Code;
use crate::frontend::flex::{
    Action, ActionStep, ConditionId, Lexicon, Pattern, Rule, Settings, TokenName,
};
use crate::grammar::{Origin, Spec, SymbolId, TypeId};
use crate::options::Purpose;
use crate::support::collect::{CollectVec, PushAll};
use crate::support::index::IdVec;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir};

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
    let made = spec.layout.iter().flat_map(|layout| layout.tokens());
    for token in spec.patterns.iter().filter_map(|pattern| pattern.token).chain(made) {
        has_pattern[token.0 as usize] = true;
    }
    let mut lexicon = Lexicon::new(Settings { no_default: true, ..Settings::default() });
    let mut bindings = IdVec::new();
    let mut errors = Vec::new();
    let mut add = |pattern: Pattern, span, token: Option<SymbolId>, text, block: Option<&Code>| {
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
        lexicon.rules.push(Rule { pattern, conditions: vec![ConditionId::INITIAL], action, span });
    };

    for token in grammar.tokens().skip(3).filter(|token| !has_pattern[token.0 as usize]) {
        let symbol = &grammar.symbols[token];
        match &symbol.literal {
            _ if symbol.origin != Origin::Written => {}
            // Only useless rules hold it, so it must not take its text away from a pattern.
            Some(_) if !symbol.is_declared && !uses.written[token.0 as usize] => {}
            Some(text) => add(
                literal(text, ignores_case),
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
    let mut reader = Reader::new(&spec.definitions, ignores_case, diagnostics)?;
    for pattern in &spec.patterns {
        let span = &pattern.regex.span;
        let read = match &pattern.nested {
            Some([opener, _]) => Ok(literal(opener, false)),
            None => reader.read(&pattern.regex),
        };
        match read {
            Ok(read) => {
                let hir = &read.head;
                if is_nullable(hir) && hir.properties().maximum_len() != Some(0) {
                    diagnostics.push(
                        Diagnostic::warning(
                            Warning::Other,
                            "this pattern matches the empty string",
                        )
                        .at(*span, "it is used only where it takes at least one character")
                        .help("write `+` for `*`"),
                    );
                }
                add(read, *span, pattern.token, None, pattern.value.as_ref());
            }
            Err(error) if reader.is_exhausted() => return Err(diagnostics.fail(*error)),
            Err(error) => failed = Some(diagnostics.fail(*error)),
        }
    }
    for error in errors {
        failed = Some(diagnostics.fail(error));
    }
    failed.map_or(Ok(()), Err)?;
    reader.warn_of_unused_definitions(diagnostics);
    let mut scanner = Scanner::new(lexicon, bindings, Some(spec), max_states, diagnostics)?;
    // The patterns' rules are the last.
    let first = scanner.cuts.len() - spec.patterns.len();
    for (index, pattern) in (first..).zip(&spec.patterns) {
        scanner.skips.push_all(pattern.name.clone().map(|name| (index + 1, name)));
        if let Some(pair) = &pattern.nested {
            scanner.cuts[index] = Cut::Nested(scanner.nested.len());
            scanner.nested.push(pair.clone());
        }
    }
    Ok(scanner)
}

fn literal(text: &str, ignores_case: bool) -> Pattern {
    let head = if ignores_case { in_any_case(text) } else { Hir::literal(text.as_bytes()) };
    Pattern { at_line_start: false, head, tail: None }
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
    Hir::concat(cases.collect_vec())
}
