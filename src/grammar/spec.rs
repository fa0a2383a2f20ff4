//! All that a `.y` file says besides its rules: types, code, patterns and settings.

use super::{Expectation, Grammar, Interface, SymbolId, View};
use crate::diagnostics::Span;
use crate::frontend::code::Code;
use crate::options::Algorithm;
use crate::support::index::{IdVec, define_id};
use std::ops::Range;

/// A whole `.y` file, resolved and checked.
///
/// Only when it is read for [`Purpose::Rust`](crate::options::Purpose) do its types and code mean
/// anything. For `--tree` it has no action, no code, no parameter and no type but `()`.
#[derive(Clone, Debug)]
pub struct Spec {
    pub grammar: Grammar,
    /// The distinct Rust types, each ready to be emitted. Spellings that differ only in white
    /// space are one type.
    pub types: IdVec<TypeId, String>,
    pub type_origins: IdVec<TypeId, TypeOrigin>,
    /// `%{ … %}` and `%code` blocks, in the order of output.
    pub prologue: Vec<Code>,
    pub epilogue: Option<Code>,
    pub initial_action: Option<Action>,
    pub params: Vec<Param>,
    pub interface: Interface,
    /// The `/regex/` tokens and `%skip`s, in order. Any turns on the built-in lexer.
    pub patterns: Vec<Pattern>,
    /// The `%pattern`s, in order.
    pub definitions: Vec<Definition>,
    /// The names in `%skip NAME`, which a `.l` file returns.
    pub skip_kinds: Vec<Code>,
    pub layout: Option<Layout>,
    /// Each opener of `%brackets`, with its closer.
    pub brackets: Vec<[SymbolId; 2]>,
    pub settings: Settings,
    /// Under `%tree`, one for each nonterminal that has a node, useless or not.
    pub views: Option<Vec<View>>,
    /// Whether symbols are `i32` for want of any declared type. A rule may then give no value, and 0
    /// takes its place.
    pub implicit_int: bool,
}

impl Spec {
    /// The types other than `()` that tokens and useful nonterminals have.
    pub fn value_types(&self) -> Vec<TypeId> {
        let mut is_used = IdVec::filled(false, self.types.len());
        for symbol in self.grammar.symbols.iter().take(self.grammar.symbol_count()) {
            is_used[symbol.ty] = true;
        }
        self.types.ids().filter(|&ty| ty != TypeId::UNIT && is_used[ty]).collect()
    }
}

define_id!(TypeId);

impl TypeId {
    /// `()`: a symbol of this type has no value.
    pub const UNIT: Self = Self(0);
}

/// Where a type comes from. Its text is tidied, so it need not equal the source's byte for byte.
#[derive(Clone, Debug)]
pub struct TypeOrigin {
    /// Its first spelling, or for a type that shorthand composed, that of its first written part.
    pub span: Span,
    /// The earlier types that shorthand put into it, such as the `T` of `Vec<T>`, with their
    /// places in its text, in order.
    pub parts: Vec<(Range<usize>, TypeId)>,
}

/// A `%parse-param { name: Type }`.
#[derive(Clone, Debug)]
pub struct Param {
    pub name: String,
    pub name_span: Span,
    pub ty: String,
    pub ty_span: Span,
    /// For one that gen has added after the user's: the argument, which no caller gives.
    pub supplied: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Pattern {
    /// `None` for `%skip`.
    pub token: Option<SymbolId>,
    /// The name after `%skip`.
    pub name: Option<String>,
    /// The text between the slashes, byte for byte, or else the whole `%nested "(*" "*)"`.
    pub regex: Code,
    /// The opener and the closer, if it is `%nested`.
    pub nested: Option<[String; 2]>,
    /// The block that computes the token's value from `yytext`.
    pub value: Option<Code>,
}

#[cfg(feature = "cli")]
impl Pattern {
    /// As it is written in a grammar.
    pub fn written(&self) -> String {
        let text = &self.regex.text;
        if self.nested.is_some() { text.clone() } else { format!("/{text}/") }
    }
}

/// `%pattern NAME /regex/`
#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Code,
    pub regex: Code,
}

/// `%layout NEWLINE INDENT DEDENT`
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub newline: SymbolId,
    /// `INDENT` and `DEDENT`, unless indentation means nothing.
    pub blocks: Option<[SymbolId; 2]>,
    pub span: Span,
}

impl Layout {
    pub fn tokens(self) -> impl Iterator<Item = SymbolId> {
        [self.newline].into_iter().chain(self.blocks.into_iter().flatten())
    }
}

/// The code between an action's braces. Shorthand's actions are at [`Span::NOWHERE`].
#[derive(Clone, Debug)]
pub struct Action {
    pub fragments: Vec<Fragment>,
    pub span: Span,
    pub tail: Tail,
    /// For each position that it refers to, in order, the symbol's label or else the name by which
    /// it refers to it, if any. Such a name may hold `.` and `-`, or be a keyword of Rust.
    pub names: Vec<(i32, String)>,
}

impl Action {
    /// An expression that no file holds.
    pub fn generated(fragments: Vec<Fragment>) -> Self {
        Self { fragments, span: Span::NOWHERE, tail: Tail::Value, names: Vec::new() }
    }

    /// The position and the place of each `$1` and `@1`.
    pub fn references(&self) -> impl Iterator<Item = (i32, Span)> {
        self.fragments.iter().filter_map(|fragment| match *fragment {
            Fragment::Value { position, span, .. } | Fragment::Span { position, span } => {
                Some((position, span))
            }
            _ => None,
        })
    }

    /// Whether it names `$$`. Its value is then that of `$$`, whatever it ends in.
    pub fn assigns(&self) -> bool {
        self.fragments.iter().any(|fragment| matches!(fragment, Fragment::Result(_)))
    }
}

/// Whether an action ends in its rule's value. One that does not passes `$1` on, as in yacc.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tail {
    Value,
    None,
    /// It could pass `$1` on, and ends in a macro call, which gives the value unless rustc finds
    /// that its type is `()`.
    ByType,
}

/// A position counts the rule's symbols from 1; 0 and below lie under the rule on the stack.
/// Named references are positions by now.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fragment {
    /// Byte for byte the source's, unless it is at [`Span::NOWHERE`].
    Text(Code),
    /// `$$`
    Result(Span),
    /// `@$`
    ResultSpan(Span),
    /// `$1`. `ty` is the type in `$<T>0`; within the rule it is checked already.
    Value {
        position: i32,
        ty: Option<TypeId>,
        span: Span,
    },
    /// `@1`
    Span {
        position: i32,
        span: Span,
    },
    Control(Control, Span),
}

impl Fragment {
    /// Text that no file holds.
    pub fn generated(text: &str) -> Self {
        Self::Text(Code::generated(text))
    }
}

/// One of yacc's macros. For `YYRECOVERING()` it covers the parentheses too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    Accept,
    Abort,
    Error,
    ErrOk,
    ClearIn,
    Recovering,
}

/// The directives that shape the automaton and the output, with the options applied.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub algorithm: Algorithm,
    /// Whether the rules are in the form for a top-down parser, where none is written out.
    pub top_down: bool,
    /// The automaton under the parser: `algorithm` itself, or `lr.type` for GLR and LL(1).
    pub lr_type: LrType,
    /// `None` leaves it to the type: `Accepting` for canonical LR(1), else `Most`.
    pub default_reduction: Option<DefaultReduction>,
    pub keep_unreachable_states: bool,
    /// `%define glr.ambiguity`, if the parser is GLR.
    pub ambiguity: Ambiguity,
    /// `%define glr.left-recursion operators`, if the first reading wins.
    pub has_operators: bool,
    pub expect_sr: Option<Expectation>,
    pub expect_rr: Option<Expectation>,
    /// `%define lr.states`, unless that is left to gen.
    pub states: Option<(StateForm, Span)>,
    /// `%define lr.write-out`, unless that is left to gen.
    pub write_out: Option<bool>,
    /// `%define parse.max-depth`
    pub max_depth: Option<usize>,
    /// `%define parse.max-stack`
    pub max_stack: Option<usize>,
    /// The place of `%define parse.error explained`.
    pub explains: Option<Span>,
    /// The place of `%define parse.recovery repair`.
    pub repairs: Option<Span>,
    /// `%define parse.repair-lookahead`
    pub repair_lookahead: Option<usize>,
    /// `%define parse.repair-rewind`
    pub repair_rewind: Option<bool>,
    /// `-t`, `%debug` or `%define parse.trace`
    pub trace: bool,
    /// The place of a `%define api.push-pull` that asks for the push interface.
    pub push: Option<Span>,
    /// `%define api.token.prefix`, which a scanner's actions put before token names.
    pub token_prefix: String,
    /// The file that `%define lexer.keywords` names, and the place of that name.
    pub keywords: Option<(String, Span)>,
    /// `%define lexer.keyword-case any`
    pub keywords_ignore_case: bool,
    /// The place of `%option case-insensitive`.
    pub case_insensitive: Option<Span>,
    /// `%tree`, `--tree` or `--views`
    pub tree: bool,
    /// `%tree` or `--views`
    pub views: bool,
    /// `%verbose`
    pub verbose: bool,
    /// `%lexer "scanner.l"`, relative to the grammar.
    pub lexer: Option<(String, Span)>,
    /// `%option stream`
    pub stream: Option<Span>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LrType {
    Lr0,
    Slr,
    #[default]
    Lalr,
    Ielr,
    Canonical,
}

/// What a GLR parser does with the readings that `%dprec` and `%merge` leave.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Ambiguity {
    #[default]
    Error,
    /// The one wins that takes the earlier alternative where they first differ.
    First,
}

/// How the states of an LR parser are run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StateForm {
    Code,
    Tables,
}

/// `%define lr.default-reduction`: the states that may reduce on any token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DefaultReduction {
    Most,
    Consistent,
    Accepting,
}
