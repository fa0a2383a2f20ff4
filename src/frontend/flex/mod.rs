//! The `.l` format, as flex 2.6 reads it.
//!
//! [`parse`] makes a [`Tree`] of any text. The reader here walks it, gives names and patterns their
//! meaning, and makes a [`Lexicon`]. It passes over what is broken, to find all the errors.

mod action;
mod c;
mod class;
mod comments;
mod definitions;
mod parse;
mod pattern;
mod program;
mod rules;
pub mod script;
mod spelling;
mod syntax;
mod tree;

#[cfg(feature = "cli")]
pub use definitions::option_names;
pub use parse::parse;
pub use syntax::*;
pub use tree::{Kind, Node, Tree};

use super::code::{Code, Language};
use crate::diagnostics::{Diagnostic, Diagnostics, Failed, FileId, Severity, Span};
use crate::options::Purpose;
use crate::support::hash::{IndexMap, IndexSet};
use crate::support::sort::IndirectSort;
use std::ops::Range;

const MAX_MESSAGES: usize = 50;

/// What reading depends on besides the text.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub file: FileId,
    pub purpose: Purpose,
    /// Those of the command line; `%option`s add to them.
    pub settings: Settings,
    pub grammar: Option<&'a dyn Grammar>,
}

/// What a scanner needs to know of the grammar that it serves.
pub trait Grammar {
    fn has_token(&self, name: &str) -> bool;
    /// Whether it has this token, but no rule holds it.
    fn never_takes(&self, token: &str) -> bool;
    /// Whether its code has this name in it.
    fn mentions(&self, name: &str) -> bool;
}

pub fn read(
    text: &str,
    context: Context,
    diagnostics: &mut Diagnostics,
) -> Result<Lexicon, Failed> {
    let mut tree: Tree = parse(text, context.file, context.purpose);
    let mut reader = Reader {
        text,
        item: 0,
        context,
        language: tree.language,
        lexicon: Lexicon::new(context.settings),
        patterns: pattern::Environment::default(),
        condition_numbers: IndexMap::from_iter([("INITIAL", ConditionId::INITIAL)]),
        token_numbers: IndexMap::default(),
        macros: IndexSet::default(),
        messages: std::mem::take(&mut tree.errors),
        has_given_up: tree.root().is_broken(),
    };
    reader.lexicon.foreign = tree.evidence.foreign();
    reader.survey(&tree);
    reader.review_comments(tree.root());
    reader.file(tree.root());
    let failed = reader.has_failed();
    let Reader { lexicon, mut messages, .. } = reader;
    messages.sort_indirectly_by_key(|&(item, _)| item);
    for (_, message) in messages {
        if message.severity == Severity::Error || !lexicon.settings.no_warnings {
            diagnostics.push(message);
        }
    }
    if failed { Err(Failed) } else { Ok(lexicon) }
}

type Checked<T> = Result<T, Box<Diagnostic>>;

struct Reader<'a> {
    text: &'a str,
    /// Where the definition or rule in hand starts. Messages are shown in this order.
    item: usize,
    context: Context<'a>,
    language: Language,
    lexicon: Lexicon,
    patterns: pattern::Environment<'a>,
    condition_numbers: IndexMap<&'a str, ConditionId>,
    token_numbers: IndexMap<String, TokenId>,
    /// The names that a `#define` makes more than a number.
    macros: IndexSet<&'a str>,
    messages: Vec<(usize, Diagnostic)>,
    /// A limit was passed, so nothing more is looked at.
    has_given_up: bool,
}

impl<'a> Reader<'a> {
    fn file(&mut self, root: Node) {
        for section in root.children() {
            match section.kind() {
                Kind::Definitions => self.items(section, &mut Self::definition),
                Kind::Rules => self.rules(section),
                Kind::Epilogue => self.lexicon.epilogue = self.code_of(section),
                _ => {}
            }
        }
        // C becomes Rust only if all its actions are plain, but its hooks count even then.
        let is_plain = |action: &Action| matches!(action, Action::Plain(_));
        let is_plain_c =
            self.lexicon.foreign.is_some() && self.lexicon.actions.iter().all(is_plain);
        if !self.has_failed() && (self.context.purpose != Purpose::Rust || is_plain_c) {
            c::translate(self, root);
        }
    }

    /// Finds what is needed before any action is read: the file's language and its macros.
    fn survey(&mut self, tree: &Tree) {
        let mut is_rust = tree.evidence.is_rust();
        for node in tree.root().descendants() {
            is_rust |= matches!(node.kind(), Kind::Tokens | Kind::Field);
            if node.kind() != Kind::Code {
                continue;
            }
            let words = self.words(node).texts;
            for at in 0..words.len() {
                match words[at..] {
                    ["#", "define", _, value, ..]
                        if value.starts_with(|c: char| c.is_ascii_digit()) => {}
                    ["#", "define", name, ..] => _ = self.macros.insert(name),
                    ["Token", ":", ":", ..] | ["self", ".", ..] | ["return", "Err", "(", ..] => {
                        is_rust = true
                    }
                    _ => {}
                }
            }
        }
        self.lexicon.is_rust = is_rust && self.lexicon.foreign.is_none();
    }

    /// Calls `check` on each child of `parent` that is no leaf, and records its error.
    fn items(&mut self, parent: Node, check: &mut dyn FnMut(&mut Self, Node) -> Checked<()>) {
        for item in parent.children().filter(|item| !item.kind().is_leaf()) {
            if self.has_given_up {
                return;
            }
            self.item = item.range().start;
            if let Err(error) = check(self, item) {
                self.fail(*error);
            }
        }
    }

    fn fail(&mut self, error: Diagnostic) {
        self.has_given_up |= self.messages.len() >= MAX_MESSAGES || self.patterns.is_exhausted();
        self.messages.push((self.item, error));
    }

    /// An error after which nothing more is looked at.
    fn fatal(&mut self, error: Diagnostic) -> Box<Diagnostic> {
        self.has_given_up = true;
        error.into()
    }

    fn has_failed(&self) -> bool {
        self.messages.iter().any(|(_, message)| message.severity == Severity::Error)
    }

    fn warn(&mut self, warning: Diagnostic) {
        if self.messages.len() < MAX_MESSAGES {
            self.messages.push((self.item, warning));
        }
    }

    fn span(&self, range: Range<usize>) -> Span {
        Span::new(self.context.file, range)
    }

    /// The text of `node`, and its place.
    fn written(&self, node: Node) -> (&'a str, Span) {
        (&self.text[node.range()], self.span(node.range()))
    }

    fn code(&self, node: Node) -> Code {
        let (text, span) = self.written(node);
        Code { text: text.into(), span }
    }

    fn code_of(&self, parent: Node) -> Option<Code> {
        parent.child(Kind::Code).map(|code| self.code(code))
    }

    /// The number of the token that is written `name`.
    fn token(&mut self, name: &str, span: Span) -> TokenId {
        let tokens = &mut self.lexicon.tokens;
        *self.token_numbers.entry(name.into()).or_insert_with(|| {
            let code = FIRST_CODE + tokens.len() as i64;
            tokens.push(TokenName { code, ..TokenName::new(name.into(), span) })
        })
    }
}

fn is_name_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '-'
}
