//! Works out what actions do to the stream of tokens, where their code is not compiled.
//!
//! The file's macros are expanded and its functions are inlined. Each action then becomes a
//! [`Script`], in which every value that gen cannot compute is `Unknown`. [`slice`] keeps the
//! statements that affect the tokens, and [`paths`] chooses a branch wherever those still depend on
//! an unknown value. So
//!
//! ```text
//! { n = atoi(yytext); if (too_big(n)) { yyerror("big"); return BAD; } if (yyleng > 1) BEGIN(A); return NUM; }
//! ```
//!
//! leaves `if (yyleng > 1) BEGIN(A); return NUM;`. No change of state and no `return` is dropped
//! without a warning, unless its path reports an error. Actions in Rust have a reader of their own,
//! [`rust`], and go the same way from there.

mod calls;
mod expressions;
mod items;
mod macros;
mod messages;
mod names;
mod paths;
mod rust;
mod slice;
mod statements;
mod translate;
mod types;
mod words;

pub(super) use rust::signs::is_rust_only;
pub(super) use translate::translate;

use super::Reader;
use super::script::{Label, MessageId, MessagePart, Note, Script, Statement, VariableId};
use crate::diagnostics::{Diagnostic, Span, Warning};
use crate::support::hash::{IndexMap, IndexSet};
use crate::support::index::IdVec;
use items::Items;
use names::Operand;
use std::rc::Rc;
use words::Word;

const MAX_DEPTH: usize = 200;
/// The limit on the statements of all actions, and the words of the functions that they call.
const MAX_STEPS: usize = 2_000_000;

struct Variable {
    name: Rc<str>,
    span: Span,
    initial: i64,
    /// It lives only during one action.
    is_local: bool,
    /// Its first value is known.
    is_declared: bool,
    /// Code that gen does not run may change it.
    is_shared: bool,
    is_unknown: bool,
    /// In Rust.
    ty: types::Type,
}

/// Where the jumps of the code in hand lead, and which local names it sees.
#[derive(Clone, Copy, Default)]
struct Frame {
    first_local: usize,
    /// In a function: the block that `return` leaves, and the variable for its value.
    returns: Option<(Label, VariableId)>,
    breaks: Label,
    continues: Label,
}

struct Translator<'r, 'a> {
    reader: &'r mut Reader<'a>,
    /// Nothing shows whether the file is C or Rust.
    may_be_rust: bool,
    items: Items,
    /// The functions that use lex's macros, themselves or through others.
    acting_functions: IndexSet<Rc<str>>,
    called: IndexSet<Rc<str>>,
    variables: IdVec<VariableId, Variable>,
    globals: IndexMap<Rc<str>, VariableId>,
    /// The variables that outlive an action, by the places of their declarations.
    statics: IndexMap<Span, Operand>,
    /// The names that no block declares and that code has assigned to.
    assigned: IndexSet<Rc<str>>,
    strings: IndexMap<Vec<i64>, i64>,
    table_lengths: IndexMap<i64, usize>,
    /// Warnings and errors for `Note::Doubt` and `Statement::Refuse`, few of which survive slicing.
    messages: Vec<Diagnostic>,
    message_numbers: IndexMap<Vec<MessagePart>, MessageId>,
    /// The places of the actions that may look up a keyword, each with that of a warning about it.
    lookups: Vec<(Span, Span)>,
    labels: u32,
    steps: usize,

    // The action in hand.
    action: Span,
    exit: Label,
    words: Rc<[Word]>,
    at: usize,
    out: Script,
    locals: Vec<(Rc<str>, Operand)>,
    frame: Frame,
    calls: Vec<Rc<str>>,
    depth: usize,
    cases: usize,
    /// The labels that a `goto` has named, and that have not come yet.
    gotos: Vec<(Rc<str>, Label)>,
    is_at_end: bool,
    /// Where the operand of the `return` in hand starts.
    tail_call: Option<usize>,
    is_in_head: bool,
    text_is_changed: bool,
    has_closed_input: bool,
}

impl Translator<'_, '_> {
    fn text(&self, ahead: usize) -> &str {
        self.words.get(self.at + ahead).map_or("", |word| &word.text)
    }

    fn peek(&self) -> &str {
        self.text(0)
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.peek() == text;
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, text: &str) -> Option<()> {
        self.eat(text).then_some(())
    }

    /// The place of the words from `start` up to the next one.
    fn since(&self, start: usize) -> Span {
        let Some(first) = self.words.get(start) else { return self.action };
        let last = self.words[..self.at.clamp(start + 1, self.words.len())].last().unwrap_or(first);
        let is_in_order = first.span.end <= last.span.end && first.span.file == last.span.file;
        if is_in_order { first.span.to(last.span) } else { first.span }
    }

    fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels)
    }

    fn spend(&mut self, steps: usize) -> bool {
        self.steps += steps;
        self.steps <= MAX_STEPS
    }

    /// Calls `read` one level deeper, unless that passes a limit.
    fn nested<T>(&mut self, read: &mut dyn FnMut(&mut Self) -> Option<T>) -> Option<T> {
        if self.depth == MAX_DEPTH || !self.spend(1) {
            return None;
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    /// The statements that `read` gives.
    fn collect(&mut self, read: &mut dyn FnMut(&mut Self) -> Option<()>) -> Option<Script> {
        let outer = std::mem::take(&mut self.out);
        let outcome = read(self);
        let statements = std::mem::replace(&mut self.out, outer);
        outcome.map(|()| statements)
    }

    /// Records `message` about the code at `span`, and returns its number.
    fn message(&mut self, message: Diagnostic, span: Span, label: &str) -> usize {
        let mut message = message.at(span, label);
        if !self.action.range().contains(&(span.start as usize)) {
            message = message.also(self.action, "in this action");
        }
        self.messages.push(message);
        self.messages.len() - 1
    }

    fn doubt(&mut self, span: Span, message: &str, assumed: &str) -> Statement {
        let warning = Diagnostic::warning(Warning::Hint, message);
        Statement::Note(Note::Doubt(self.message(warning, span, assumed)))
    }

    fn refusal(&mut self, span: Span, why: &str) -> Statement {
        let error = Diagnostic::error("this action cannot be run without compiling it");
        Statement::Refuse(self.message(error, span, why))
    }

    fn refuse(&mut self, span: Span, why: &str) {
        let refusal = self.refusal(span, why);
        self.out.push(refusal);
    }
}
