//! The lexer of a `.l` file: its code made fit for the purpose, and its tokens tied to a grammar's.

use super::tokens::{Binding, Uses, Value, no_value, value_of_type};
use super::{Keywords, Scanner, gather, skips, warn_of_guesses};
use crate::diagnostics::{Diagnostic, Diagnostics, Failed, Warning, excerpt, nearest};
use crate::frontend::code::Code;
use crate::frontend::flex::{self, Action, ActionStep, Lexicon, Macro, TokenId, TokenName};
use crate::grammar::{Fragment, Origin, Spec, SymbolId};
use crate::options::Purpose;
use crate::support::collect::{CollectVec, PushAll};
use crate::support::hash::{IndexMap, IndexSet};
use crate::support::index::{Id, IdVec};
use regex_syntax::hir::HirKind;
use std::cell::OnceCell;

const MAX_UNKNOWN: usize = 50;
/// More tokens than this that a scanner never returns share one warning.
const FEW_MISSING: usize = 3;
const MOST_NAMED: usize = 12;

/// A grammar's tokens, by every name that a scanner may give them.
pub struct Vocabulary<'a> {
    spec: &'a Spec,
    by_name: IndexMap<String, SymbolId>,
    /// By token: whether a rule holds it.
    is_taken: Vec<bool>,
    /// The words of the grammar's code.
    words: OnceCell<IndexSet<&'a str>>,
    pub keywords: Option<Keywords>,
}

impl<'a> Vocabulary<'a> {
    /// `variants` are the tokens' names in Rust.
    pub fn new(spec: &'a Spec, variants: &[String]) -> Self {
        let (end, undefined) = (SymbolId::END, SymbolId::UNDEFINED);
        let mut names: Vec<(String, SymbolId)> =
            [("YYEOF", end), ("EOF", end), ("YYerror", SymbolId::ERROR), ("YYUNDEF", undefined)]
                .map(|(name, id)| (name.into(), id))
                .into();
        let symbols = &spec.grammar.symbols;
        let tokens = spec.grammar.tokens().filter(|&token| token != SymbolId::ERROR);
        let written = tokens.clone().filter(|&token| symbols[token].origin == Origin::Written);
        names.push_all(written.map(|token| (variants[token.index()].clone(), token)));
        names.push_all(
            tokens.clone().filter_map(|token| Some((symbols[token].identifier.clone()?, token))),
        );
        let prefixed = names
            .iter()
            .map(|(name, token)| (format!("{}{name}", spec.settings.token_prefix), *token));
        let mut by_name = IndexMap::from_iter(prefixed);
        by_name.extend(names);
        by_name.insert(format!("{:?}", '\0'), end);
        by_name.extend(
            tokens.clone().filter_map(|token| Some((symbols[token].code?.to_string(), token))),
        );
        by_name.extend(
            tokens.filter_map(|token| Some((format!("{:?}", character(spec, token)?), token))),
        );
        Self {
            spec,
            by_name,
            is_taken: Uses::new(spec).written,
            words: OnceCell::new(),
            keywords: None,
        }
    }

    /// Whether the grammar says `%skip NAME`.
    fn is_skipped(&self, name: &str) -> bool {
        self.spec.skip_kinds.iter().any(|kind| kind.text == name)
    }
}

impl flex::Grammar for Vocabulary<'_> {
    fn has_token(&self, name: &str) -> bool {
        !is_number(name) && self.by_name.contains_key(name) || self.is_skipped(name)
    }

    fn never_takes(&self, token: &str) -> bool {
        self.by_name
            .get(token)
            .is_some_and(|&token| token != SymbolId::END && !self.is_taken[token.index()])
    }

    fn mentions(&self, name: &str) -> bool {
        let words = self.words.get_or_init(|| {
            let actions = self.spec.grammar.rules.iter().filter_map(|rule| rule.action.as_ref());
            let actions =
                actions.flat_map(|action| &action.fragments).filter_map(
                    |fragment| match fragment {
                        Fragment::Text(code) => Some(code),
                        _ => None,
                    },
                );
            words_of(actions.chain(&self.spec.prologue).chain(&self.spec.epilogue))
        });
        words.contains(name)
    }
}

fn words_of<'c>(code: impl Iterator<Item = &'c Code>) -> IndexSet<&'c str> {
    code.flat_map(|code| code.text.split(|c: char| !c.is_alphanumeric() && c != '_')).collect()
}

/// Whether a scanner names a token by its number.
fn is_number(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_digit())
}

/// The character of a token such as `'+'`.
fn character(spec: &Spec, token: SymbolId) -> Option<char> {
    let symbol = &spec.grammar.symbols[token];
    symbol.literal.as_ref().filter(|_| symbol.is_character())?.chars().next()
}

pub fn from_flex(
    mut lexicon: Lexicon,
    vocabulary: Option<&Vocabulary>,
    purpose: Purpose,
    max_states: usize,
    diagnostics: &mut Diagnostics,
) -> Result<Scanner, Failed> {
    if let Some(keywords) = vocabulary.and_then(|it| it.keywords.as_ref()) {
        keywords.add_rules(&mut lexicon, max_states, diagnostics);
    }
    match purpose {
        Purpose::Rust => refuse_c(&mut lexicon, diagnostics)?,
        Purpose::Tree => drop_types_and_code(&mut lexicon, diagnostics)?,
        Purpose::Inspect => {}
    }
    let mut errors = Vec::new();
    let bindings = match vocabulary {
        Some(vocabulary) => {
            lexicon.settings.no_default = true;
            let bindings = bind(&mut lexicon, vocabulary, purpose, &mut errors);
            if errors.is_empty() {
                warn_of_missing_tokens(&lexicon, &bindings, vocabulary, diagnostics);
            }
            bindings
        }
        None => bind_alone(&lexicon, purpose, &mut errors),
    };
    if let Some(failed) = errors.into_iter().map(|error| diagnostics.fail(error)).last() {
        return Err(failed);
    }
    let named =
        vocabulary.map(|it| skips::make_plain(&mut lexicon, &bindings, it.spec, diagnostics));
    let mut scanner =
        Scanner::new(lexicon, bindings, vocabulary.map(|it| it.spec), max_states, diagnostics)?;
    if let Some(named) = named {
        scanner.skips = skips::numbered(&scanner, &named);
    }
    if let (Purpose::Rust, Some(vocabulary)) = (purpose, vocabulary) {
        scanner.check_held_token(vocabulary.spec, diagnostics)?;
    }
    let (gathering, warnings) = gather::gathering(&scanner.lexicon, &scanner.dfa, purpose);
    scanner.gathering = gathering;
    match purpose {
        _ if scanner.lexicon.settings.no_warnings => {}
        Purpose::Inspect => scanner.lexicon.doubts.extend(warnings),
        _ => warnings.into_iter().for_each(|warning| diagnostics.push(warning)),
    }
    Ok(scanner)
}

/// A scanner in C can become Rust only if its actions are plain. Its other code is left out.
fn refuse_c(lexicon: &mut Lexicon, diagnostics: &mut Diagnostics) -> Result<(), Failed> {
    let Some(sign) = lexicon.foreign else { return Ok(()) };
    for action in lexicon.actions.iter() {
        if let Action::Code { program, .. } = action {
            let error = Diagnostic::error("this scanner's code is C, not Rust")
                .at(program.code.span, "this action is more than gen understands by itself")
                .also(sign, "this is C")
                .help("write the actions in Rust; `--tree`, `gen parse` and `gen lex` take the scanner as it stands");
            return Err(diagnostics.fail(error));
        }
    }
    diagnostics.push(
        Diagnostic::remark("the scanner's C code is left out").at(sign, "no action needs it"),
    );
    drop_code(lexicon, diagnostics)
}

fn drop_types_and_code(lexicon: &mut Lexicon, diagnostics: &mut Diagnostics) -> Result<(), Failed> {
    lexicon.tokens.iter_mut().for_each(|token| token.ty = None);
    lexicon.fields.clear();
    drop_code(lexicon, diagnostics)
}

/// What the code does must then be known for every rule.
fn drop_code(lexicon: &mut Lexicon, diagnostics: &mut Diagnostics) -> Result<(), Failed> {
    let refusals = std::mem::take(&mut lexicon.refusals);
    warn_of_guesses(lexicon, diagnostics);
    lexicon.prologue.clear();
    lexicon.epilogue = None;
    refusals.into_iter().map(|error| diagnostics.fail(error)).last().map_or(Ok(()), Err)
}

fn bind_alone(
    lexicon: &Lexicon,
    purpose: Purpose,
    errors: &mut Vec<Diagnostic>,
) -> IdVec<TokenId, Binding> {
    let needs_types = purpose == Purpose::Rust && lexicon.own_token().is_none();
    let binding = |token: &TokenName| {
        let (name, mut value) = (excerpt(&token.name), Value::None);
        match (&token.ty, token.returned, token.built) {
            (Some(ty), Some(span), _) if purpose == Purpose::Rust => {
                match value_of_type(ty, lexicon.settings.bytes) {
                    Some(found) => value = found,
                    None => errors.push(
                        no_value(&name, ty, span).help(format!("write `return Token::{name}(…);`")),
                    ),
                }
            }
            (None, _, Some(span)) if needs_types => errors.push(
                Diagnostic::error(format!("the token {name} has a value but no type"))
                    .at(span, "here")
                    .help(format!("declare it before the first `%%`, as in `%token <f64> {name}`")),
            ),
            _ => {}
        }
        Binding { symbol: None, value }
    };
    lexicon.tokens.iter().map(binding).collect()
}

fn bind(
    lexicon: &mut Lexicon,
    vocabulary: &Vocabulary,
    purpose: Purpose,
    errors: &mut Vec<Diagnostic>,
) -> IdVec<TokenId, Binding> {
    let (spec, uses) = (vocabulary.spec, Uses::new(vocabulary.spec));
    let symbols = &spec.grammar.symbols;
    if lexicon.does(Macro::ReturnFirst) {
        for token in spec.grammar.tokens() {
            let Some(c) = character(spec, token) else { continue };
            if !lexicon.tokens.iter().any(|name| name.character == Some(c)) {
                let span = symbols[token].span;
                let name = TokenName::new(format!("{c:?}"), span);
                lexicon.tokens.push(TokenName {
                    character: Some(c),
                    code: c as i64,
                    returned: Some(span),
                    ..name
                });
            }
        }
    }
    let texts = fixed_texts(lexicon);
    let binding = |(id, token): (TokenId, &TokenName)| {
        if vocabulary.is_skipped(&token.name) {
            return Binding { symbol: None, value: Value::None };
        }
        let symbol = vocabulary.by_name.get(&token.name).copied();
        if symbol.is_none()
            && token.character.is_none()
            && !is_number(&token.name)
            && errors.len() < MAX_UNKNOWN
        {
            errors.push(unknown_token(token, spec));
        }
        let symbol = symbol.unwrap_or(SymbolId::UNDEFINED);
        let mut value = Value::None;
        if let Some(span) =
            token.returned.filter(|_| purpose == Purpose::Rust && symbol > SymbolId::UNDEFINED)
        {
            let text = token.character.map(String::from).or_else(|| texts.get(&id).cloned());
            match uses.value(symbol, text.as_deref(), lexicon.settings.bytes) {
                Some(found) => value = found,
                None => errors.push(
                    no_value(&token.name, &spec.types[symbols[symbol].ty], span)
                        .help("give the value in the action, as in `return Token::NUM(1);`"),
                ),
            }
        }
        Binding { symbol: Some(symbol), value }
    };
    lexicon.tokens.entries().map(binding).collect()
}

/// The tokens that a plain action returns for one fixed text, as it does a keyword.
fn fixed_texts(lexicon: &Lexicon) -> IndexMap<TokenId, String> {
    let rules = lexicon.rules.iter();
    let texts =
        rules.filter_map(|rule| match (&lexicon.actions[rule.action], rule.pattern.head.kind()) {
            (Action::Plain(steps), HirKind::Literal(text)) => match steps[..] {
                [ActionStep::Return(token)] => {
                    Some((token, String::from_utf8_lossy(&text.0).into()))
                }
                _ => None,
            },
            _ => None,
        });
    // After `yymore()` a token has more text than its pattern.
    if lexicon.does(Macro::More) { IndexMap::default() } else { texts.collect() }
}

fn unknown_token(token: &TokenName, spec: &Spec) -> Diagnostic {
    let name = excerpt(&token.name);
    let known =
        spec.grammar.tokens().filter_map(|token| spec.grammar.symbols[token].identifier.as_deref());
    let known = known.chain(spec.skip_kinds.iter().map(|kind| &*kind.text));
    let error =
        Diagnostic::error(format!("the grammar has no token {name}")).at(token.span, "here");
    match nearest(&token.name, known) {
        Some(known) => error.did_you_mean(token.span, known),
        None => error.help(format!("declare it in the grammar, with `%token {name}`")),
    }
}

fn warn_of_missing_tokens(
    lexicon: &Lexicon,
    bindings: &[Binding],
    Vocabulary { spec, keywords, .. }: &Vocabulary,
    diagnostics: &mut Diagnostics,
) {
    let mut missing = Uses::new(spec).written;
    bindings
        .iter()
        .filter_map(|binding| binding.symbol)
        .chain(spec.layout.iter().flat_map(|layout| layout.tokens()))
        .for_each(|symbol| missing[symbol.index()] = false);
    // A function or a table of keywords may give a token that no action names.
    let actions = lexicon.actions.iter().filter_map(|action| match action {
        Action::Code { program, .. } => Some(&program.code),
        _ => None,
    });
    let code = actions
        .chain(lexicon.replaced.iter().map(|(_, code)| code))
        .chain(&lexicon.prologue)
        .chain(&lexicon.epilogue)
        .chain(&spec.prologue)
        .chain(&spec.epilogue);
    let words = words_of(code);
    let tokens =
        spec.grammar.tokens().filter(|&it| missing[it.index()] && it > SymbolId::UNDEFINED);
    let symbols = tokens.map(|token| &spec.grammar.symbols[token]);
    let named = symbols
        .filter(|symbol| symbol.origin == Origin::Written)
        .map(|symbol| (symbol.identifier.as_ref().unwrap_or(&symbol.name).as_str(), symbol.span));
    let missing = named.filter(|(name, _)| !words.contains(name)).collect_vec();
    let warn = |what: &str| {
        Diagnostic::warning(Warning::Hint, format!("the scanner never returns {what}"))
    };
    if missing.len() <= FEW_MISSING {
        let each =
            missing.iter().map(|&(name, span)| warn(name).at(span, "the grammar's rules use it"));
        return each.for_each(|warning| diagnostics.push(warning));
    }
    let names = missing.iter().take(MOST_NAMED).map(|token| token.0).collect_vec().join(", ");
    let more = if missing.len() > MOST_NAMED { ", …" } else { "" };
    let mut warning = warn(&format!("{} tokens that the grammar's rules use", missing.len()))
        .at(missing[0].1, "this is the first")
        .note(format!("they are {names}{more}"));
    // The rule for words comes after those for special cases.
    if let Some(&(_, span)) = lexicon.memory.lookups.last().filter(|_| keywords.is_none()) {
        warning = warning
            .also(span, "perhaps it looks them up here")
            .help("name a file that lists the keywords with `-Dlexer.keywords=FILE`; a table in C will do")
            .help("if their case does not matter, add `-Dlexer.keyword-case=any`");
    }
    diagnostics.push(warning);
}
