//! The two sections of a `.y` file, and the cursor that builds the tree from its tokens.
//!
//! A function that fails leaves its node as far as it came. [`Parser::recover`] then skips to the
//! next alternative, rule or directive, so one run reports each error once and reads all the rest.

use super::directives::Directive;
use super::tokens::{self, Kind, Scanned, Token};
use super::tree::{NodeData, NodeKind, Tree};
use crate::diagnostics::{Diagnostic, Diagnostics, Failed, FileId, Fix, Span, Warning, excerpt};
use crate::frontend::code::Language;
use std::ops::Range;

pub const RULE_HELP: &str = "a rule is written `name: symbols ;`";

pub type Parsed = Result<(), Failed>;

pub fn parse(source: &str, file: FileId, language: Language) -> (Tree, Diagnostics) {
    let Scanned { tokens, faults, is_cut_short } = tokens::scan(source, file, language);
    let (nodes, damaged, evidence) = Default::default();
    let mut parser = Parser {
        source,
        tree: Tree { file, tokens, nodes, damaged, has_errors: false, language, evidence },
        at: 0,
        taken: 0,
        in_rules: false,
        parentheses: 0,
        skipped: Vec::new(),
        problems: Diagnostics::default(),
    };
    parser.at = parser.significant(0);
    parser.sections();
    parser.report_tokens(faults, is_cut_short);
    let Parser { mut tree, problems, .. } = parser;
    let (tokens, descendants) = (0..tree.tokens.len(), tree.nodes.len());
    tree.nodes.insert(0, NodeData { kind: NodeKind::Root, tokens, descendants });
    tree.has_errors = problems.check().is_err();
    (tree, problems)
}

pub struct Parser<'a> {
    source: &'a str,
    tree: Tree,
    /// The next token that is no trivia.
    at: usize,
    /// The index after the last token taken.
    taken: usize,
    in_rules: bool,
    /// How many have been taken and not closed.
    parentheses: usize,
    /// The tokens whose own faults go untold, since they follow an error.
    skipped: Vec<Range<usize>>,
    /// Kept apart until this reading of the file is chosen.
    pub problems: Diagnostics,
}

/// Where a node may begin.
#[derive(Clone, Copy)]
pub struct Marker {
    token: usize,
    node: usize,
}

impl<'a> Parser<'a> {
    fn sections(&mut self) {
        loop {
            let start = self.peek().start;
            let result = match self.kind() {
                Kind::End => return,
                _ if self.problems.is_full() => return self.skip_rest(),
                // The first `%%` was forgotten, so this one begins the epilogue.
                Kind::Separator if self.in_rules && !self.has_rules_ahead() => {
                    return self.skip_rest();
                }
                kind @ (Kind::Mark(b';') | Kind::Separator | Kind::Epilogue) => {
                    self.in_rules |= kind == Kind::Separator;
                    self.next();
                    continue;
                }
                Kind::Directive(Directive::Rule) => self.node(NodeKind::Template, Self::template),
                Kind::Directive(directive) => self.declaration(directive),
                Kind::Prologue => self.declaration(Directive::Prologue),
                _ if self.at_rule() => {
                    if !std::mem::replace(&mut self.in_rules, true) {
                        let error = Diagnostic::error("a rule among the declarations");
                        let help = "put a line with `%%` before the first rule";
                        self.problems.push(error.at(self.span(self.peek()), "").help(help));
                    }
                    self.node(NodeKind::Rule, Self::rule)
                }
                Kind::Identifier if self.in_rules => self.node(NodeKind::Rule, Self::rule),
                _ if self.in_rules => Err(self.expected("a rule", RULE_HELP)),
                _ => Err(self.expected("a declaration", "code goes between `%{` and `%}`")),
            };
            if result.is_err() {
                self.recover(start, false);
            }
        }
    }

    /// Skips what follows an error in the alternative or declaration at the offset `start`.
    pub fn recover(&mut self, mut start: usize, in_rule: bool) {
        let marker = self.marker();
        if let Some(brace) = self.stray_brace() {
            // Code has lost its `{`, and its first statements may have passed for grammar.
            if self.in_rules {
                let sure = (0..self.at).rfind(|&at| self.is_surely_grammar(at));
                start = start.min(sure.map_or(0, |at| self.tree.tokens[at].start));
            }
            while self.at <= brace {
                self.next();
            }
            self.parentheses = 0;
        }
        loop {
            match self.kind() {
                Kind::Mark(b';') if in_rule => break,
                Kind::Mark(b'|') if in_rule && self.parentheses == 0 => break,
                _ if self.ends_recovery(self.at) || self.at_rule() => break,
                _ => _ = self.next(),
            }
        }
        self.parentheses = 0;
        self.skipped.push(marker.token + 1..self.taken);
        self.finish(marker, NodeKind::Error);
        self.tree.damaged.push(start..self.last_end().max(start));
    }

    fn ends_recovery(&self, at: usize) -> bool {
        match self.tree.tokens[at].kind {
            Kind::End | Kind::Separator | Kind::Epilogue | Kind::Prologue => true,
            Kind::Directive(Directive::Is | Directive::Nested) => false,
            Kind::Directive(directive) => !(self.in_rules && directive.is_annotation()),
            _ => false,
        }
    }

    /// The last `}` without a `{`, before a line that is surely grammar.
    fn stray_brace(&self) -> Option<usize> {
        let (mut at, mut brace) = (self.at, None);
        while !self.ends_recovery(at) && !self.is_surely_grammar(at) {
            let token = self.tree.tokens[at];
            if token.kind == Kind::Invalid && self.text(token) == "}" {
                brace = Some(at);
            }
            at = self.significant(at + 1);
        }
        brace
    }

    /// Whether a line begins here with `|` or with the head of a rule. Lines of code hardly ever
    /// do.
    fn is_surely_grammar(&self, at: usize) -> bool {
        let token = self.tree.tokens.as_slice()[at];
        match token.kind {
            Kind::Mark(b'|') => {
                self.source[..token.start].trim_end_matches([' ', '\t']).ends_with('\n')
            }
            Kind::Identifier => self.source[..token.start].ends_with('\n') && self.is_rule(at),
            _ => false,
        }
    }

    fn has_rules_ahead(&self) -> bool {
        let next = self.significant(self.at + 1);
        self.is_rule(next) || self.ends_recovery(next)
    }

    fn skip_rest(&mut self) {
        let marker = self.marker();
        self.tree.damaged.push(self.peek().start..self.source.len());
        while self.kind() != Kind::End {
            self.next();
        }
        self.skipped.push(marker.token..self.taken);
        self.finish(marker, NodeKind::Error);
    }

    /// Tells the scanner's faults and the stray commas, except in what was skipped.
    fn report_tokens(&mut self, faults: Vec<(usize, Diagnostic)>, is_cut_short: bool) {
        let Self { tree, skipped, problems, source, .. } = self;
        let is_told = |index: usize| {
            let next = skipped.partition_point(|range| range.end <= index);
            skipped.get(next).is_none_or(|range| index < range.start)
        };
        for (index, fault) in faults {
            tree.damaged.push(tree.tokens[index].range());
            if is_told(index) || fault.labels.is_empty() {
                problems.push(fault);
            }
        }
        for (index, token) in tree.tokens.iter().enumerate() {
            if matches!(token.kind, Kind::StrayComma) && is_told(index) {
                let warning = Diagnostic::warning(Warning::Other, "stray `,` taken as white space");
                let warning = warning.at(tree.span(token.range()), "");
                let is_spaced = source[token.end..].starts_with(char::is_whitespace);
                let space = if is_spaced { "" } else { " " };
                let fix = Fix::new("remove the comma").replace(tree.span(token.range()), space);
                let warning = warning.fix(Fix { is_in_notes: true, ..fix });
                problems.push(warning.help("remove it; the token for a comma is `','`"));
            }
        }
        if is_cut_short {
            tree.damaged.push(0..source.len());
        }
    }

    /// Makes a node of what `parse` takes, even if it fails.
    pub fn node(&mut self, kind: NodeKind, parse: fn(&mut Self) -> Parsed) -> Parsed {
        let marker = self.marker();
        let result = parse(self);
        self.finish(marker, kind);
        result
    }

    #[inline(always)]
    pub fn marker(&self) -> Marker {
        Marker { token: self.at, node: self.tree.nodes.len() }
    }

    /// Makes a node of all that was taken since `marker`, if anything was.
    pub fn finish(&mut self, marker: Marker, kind: NodeKind) {
        if self.taken > marker.token {
            let descendants = self.tree.nodes.len() - marker.node;
            let node = NodeData { kind, tokens: marker.token..self.taken, descendants };
            self.tree.nodes.insert(marker.node, node);
        }
    }

    /// The first token from `at` on that is no trivia.
    #[inline(always)]
    fn significant(&self, mut at: usize) -> usize {
        let tokens = self.tree.tokens.as_slice();
        while tokens[at].kind.is_trivia() {
            at += 1;
        }
        at
    }

    #[inline(always)]
    pub fn peek(&self) -> Token {
        self.tree.tokens.as_slice()[self.at]
    }

    #[inline(always)]
    pub fn kind(&self) -> Kind {
        self.peek().kind
    }

    /// The token after the next, which must not be the end.
    pub fn second(&self) -> Token {
        self.tree.tokens.as_slice()[self.significant(self.at + 1)]
    }

    pub fn next(&mut self) -> Token {
        let token = self.peek();
        match token.kind {
            Kind::End => return token,
            Kind::Mark(b'(') => self.parentheses += 1,
            Kind::Mark(b')') => self.parentheses = self.parentheses.saturating_sub(1),
            _ => {}
        }
        self.taken = self.at + 1;
        self.at = self.significant(self.taken);
        token
    }

    /// Takes the next token if it is of this kind.
    pub fn take(&mut self, kind: Kind) -> Option<Token> {
        if self.kind() == kind { Some(self.next()) } else { None }
    }

    pub fn require(&mut self, kind: Kind, what: &str, help: &str) -> Result<Token, Failed> {
        self.take(kind).ok_or_else(|| self.expected(what, help))
    }

    /// Takes a name that is no symbol, unless it starts the next rule.
    pub fn word(&mut self) -> Option<Token> {
        if self.at_rule() { None } else { self.take(Kind::Identifier) }
    }

    /// Whether a symbol comes next that does not start a rule.
    pub fn at_symbol(&self) -> bool {
        match self.kind() {
            Kind::Identifier => !self.at_rule(),
            kind => matches!(kind, Kind::Character(_) | Kind::String),
        }
    }

    pub fn at_rule(&self) -> bool {
        self.is_rule(self.at)
    }

    /// Whether `name[label] <type>:` starts at this token. The label and the type are optional.
    fn is_rule(&self, at: usize) -> bool {
        let tokens = self.tree.tokens.as_slice();
        if !matches!(tokens[at].kind, Kind::Identifier) {
            return false;
        }
        let mut at = self.significant(at + 1);
        if matches!(tokens[at].kind, Kind::Label) {
            at = self.significant(at + 1);
        }
        if matches!(tokens[at].kind, Kind::Tag) {
            at = self.significant(at + 1);
        }
        matches!(tokens[at].kind, Kind::Mark(b':'))
    }

    fn last_end(&self) -> usize {
        self.tree.tokens[..self.taken].last().map_or(0, |token| token.end)
    }

    /// The token without its delimiters.
    pub fn text(&self, token: Token) -> &'a str {
        &self.source[token.inner()]
    }

    pub fn span(&self, token: Token) -> Span {
        self.tree.span(token.range())
    }

    pub fn inner_span(&self, token: Token) -> Span {
        self.tree.span(token.inner())
    }

    pub fn expected(&mut self, what: &str, help: &str) -> Failed {
        let token = self.peek();
        let found = match token.kind {
            Kind::Invalid => return Failed,
            Kind::End => "the end of the file".into(),
            Kind::Epilogue => "`%%`".into(),
            Kind::Code | Kind::Prologue | Kind::Predicate => "a block of code".into(),
            _ if self.at_rule() => format!("the rule `{}`", excerpt(self.text(token))),
            _ => format!("`{}`", excerpt(&self.source[token.range()])),
        };
        // What is missing at the end of a line is shown there, not at whatever comes next.
        let is_next = self.at_rule()
            || matches!(
                token.kind,
                Kind::Directive(_) | Kind::Separator | Kind::End | Kind::Epilogue
            );
        let span = match is_next && self.taken > 0 {
            true => self.tree.span(self.last_end()..self.last_end()),
            false => self.span(token),
        };
        let error = Diagnostic::error(format!("expected {what}, found {found}"));
        self.problems.fail(error.at(span, "").help(help))
    }
}
