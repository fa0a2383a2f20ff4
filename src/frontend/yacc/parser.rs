//! The two sections of a `.y` file, and the cursor over its tokens.
//!
//! After an error the parser skips to the next directive or rule, so one run reports several.

use super::syntax::{File, Name, NameKind, Text};
use super::tokens::{self, Kind, Token};
use crate::diagnostics::{Diagnostic, Diagnostics, Failed, FileId, Span, Warning, excerpt};
use crate::frontend::code::{Evidence, Language};

pub struct Parser<'a> {
    source: &'a str,
    id: FileId,
    pub tokens: Vec<Token>,
    pub at: usize,
    pub file: File<'a>,
    pub evidence: Evidence,
    pub has_code: bool,
    /// Kept apart until this reading of the file is chosen.
    pub problems: Diagnostics,
}

impl<'a> Parser<'a> {
    pub fn run(source: &'a str, id: FileId, language: Language) -> Self {
        let mut parser = Self {
            source,
            id,
            tokens: Vec::new(),
            at: 0,
            file: File {
                declarations: Vec::new(),
                rules: Vec::new(),
                templates: Vec::new(),
                epilogue: None,
                language,
                foreign: None,
            },
            evidence: Evidence::default(),
            has_code: false,
            problems: Diagnostics::default(),
        };
        let scanned = tokens::scan(source, id, language, &mut parser.tokens, &mut parser.problems);
        parser.gather_evidence();
        if scanned.is_ok() {
            parser.sections();
        }
        parser
    }

    pub fn failed(&self) -> bool {
        self.problems.check().is_err()
    }

    pub fn finish(mut self, diagnostics: &mut Diagnostics) -> Result<File<'a>, Failed> {
        diagnostics.absorb(&mut self.problems);
        self.file.foreign = self.evidence.foreign();
        self.problems.check().map(|()| self.file)
    }

    fn gather_evidence(&mut self) {
        for at in 0..self.tokens.len() {
            let token = self.tokens[at];
            match token.kind {
                Kind::Code | Kind::Prologue | Kind::Predicate | Kind::Epilogue => {
                    let Text { text, span } = self.inner(token);
                    self.evidence.examine(text, span, self.file.language);
                    self.has_code |= token.kind == Kind::Code;
                }
                Kind::Tag => {
                    let Text { text, span } = self.inner(token);
                    self.evidence.examine_type(text, span);
                }
                _ => {}
            }
        }
    }

    fn sections(&mut self) {
        let mut separator = None;
        while !self.problems.is_full() {
            let token = self.peek();
            let result = match token.kind {
                Kind::End => break,
                Kind::Mark(b';') => {
                    self.at += 1;
                    continue;
                }
                Kind::Separator => {
                    separator = Some(self.next_span());
                    continue;
                }
                Kind::Epilogue => {
                    self.file.epilogue = Some(self.next_inner());
                    break;
                }
                Kind::Directive | Kind::Prologue => self.declaration(),
                _ if self.at_rule() => {
                    if separator.is_none() {
                        let error = Diagnostic::error("a rule among the declarations");
                        let help = "put a line with `%%` before the first rule";
                        self.problems.push(error.at(self.span(token), "").help(help));
                        separator = Some(Span::NOWHERE);
                    }
                    self.rules()
                }
                _ if separator.is_some() => {
                    Err(self.expected("a rule", "a rule is written `name: symbols ;`"))
                }
                _ => Err(self.expected("a declaration", "code goes between `%{` and `%}`")),
            };
            if result.is_err() {
                self.recover(separator.is_some());
            }
        }
        if self.file.rules.is_empty() && !self.failed() && self.id != Span::NOWHERE.file {
            let end = self.source.trim_end().len();
            let error = Diagnostic::error("the grammar has no rules")
                .at(separator.unwrap_or(Span::new(self.id, end..end)), "")
                .help("rules such as `list: %empty | list item ;` follow a line with `%%`");
            self.problems.push(error);
        }
    }

    fn recover(&mut self, in_rules: bool) {
        loop {
            match self.peek().kind {
                Kind::End | Kind::Separator | Kind::Epilogue | Kind::Prologue => return,
                Kind::Directive if !(in_rules && self.at_annotation()) => return,
                _ if self.at_rule() => return,
                _ => self.at += 1,
            }
        }
    }

    #[inline(always)]
    pub fn peek(&self) -> Token {
        self.tokens.as_slice()[self.at]
    }

    pub fn kind_ahead(&self, distance: usize) -> Kind {
        self.tokens.get(self.at + distance).map_or(Kind::End, |token| token.kind)
    }

    pub fn next(&mut self) -> Token {
        let token = self.peek();
        self.at += usize::from(!matches!(token.kind, Kind::End));
        token
    }

    pub fn next_span(&mut self) -> Span {
        let token = self.next();
        self.span(token)
    }

    pub fn next_inner(&mut self) -> Text<'a> {
        let token = self.next();
        self.inner(token)
    }

    /// Takes the next token if it is of this kind.
    pub fn take(&mut self, kind: Kind) -> Option<Text<'a>> {
        (self.peek().kind == kind).then(|| self.next_inner())
    }

    pub fn require(&mut self, kind: Kind, what: &str, help: &str) -> Result<Text<'a>, Failed> {
        self.take(kind).ok_or_else(|| self.expected(what, help))
    }

    pub fn integer(&mut self) -> Option<(u32, Span)> {
        let Kind::Integer(value) = self.peek().kind else { return None };
        Some((value, self.next_span()))
    }

    /// Takes a symbol, unless it starts the next rule.
    pub fn name(&mut self) -> Option<Name<'a>> {
        let token = self.peek();
        let kind = match token.kind {
            Kind::Identifier if !self.at_rule() => NameKind::Identifier,
            Kind::Character(c) => NameKind::Character(c),
            Kind::String => NameKind::String,
            _ => return None,
        };
        self.at += 1;
        Some(Name { kind, text: self.text(token), span: self.span(token) })
    }

    /// Whether `name:` or `name[label]:` comes next.
    pub fn at_rule(&self) -> bool {
        let tokens = self.tokens.as_slice();
        matches!(tokens[self.at].kind, Kind::Identifier)
            && match tokens[self.at + 1].kind {
                Kind::Label => matches!(tokens[self.at + 2].kind, Kind::Mark(b':')),
                kind => matches!(kind, Kind::Mark(b':')),
            }
    }

    /// Bison lets commas pass as white space.
    pub fn skip_commas(&mut self) {
        while matches!(self.peek().kind, Kind::Mark(b',')) {
            let warning = Diagnostic::warning(Warning::Other, "stray `,` taken as white space");
            let warning = warning.at(self.next_span(), "");
            self.problems.push(warning.help("remove it; the token for a comma is `','`"));
        }
    }

    pub fn text(&self, token: Token) -> &'a str {
        &self.source[token.start..token.end]
    }

    pub fn span(&self, token: Token) -> Span {
        Span::new(self.id, 0..0).part(token.start..token.end)
    }

    /// From `start` to the end of the last token taken.
    pub fn span_from(&self, start: Token) -> Span {
        self.span(Token { end: self.tokens[self.at - 1].end, ..start })
    }

    /// The token without the delimiters of a block, a tag or a pattern.
    fn inner(&self, token: Token) -> Text<'a> {
        let width = match token.kind {
            Kind::Prologue => 2,
            Kind::Code | Kind::Predicate | Kind::Tag | Kind::Regex => 1,
            _ => 0,
        };
        let token = Token { start: token.start + width, end: token.end - width, ..token };
        Text { text: self.text(token), span: self.span(token) }
    }

    pub fn expected(&mut self, what: &str, help: &str) -> Failed {
        let token = self.peek();
        let found = match token.kind {
            Kind::End => "the end of the file".into(),
            Kind::Epilogue => "`%%`".into(),
            Kind::Code | Kind::Prologue | Kind::Predicate => "a block of code".into(),
            Kind::Label => format!("`[{}]`", excerpt(self.text(token))),
            _ if self.at_rule() => format!("the rule `{}`", excerpt(self.text(token))),
            _ => format!("`{}`", excerpt(self.text(token))),
        };
        // What is missing at the end of a line is shown there, not at whatever comes next.
        let is_next = matches!(token.kind, Kind::Directive | Kind::Separator) || self.at_rule();
        let span = match self.tokens[..self.at].last() {
            Some(&last) if is_next || matches!(token.kind, Kind::End | Kind::Epilogue) => {
                self.span(Token { start: last.end, ..last })
            }
            _ => self.span(token),
        };
        let error = Diagnostic::error(format!("expected {what}, found {found}"));
        self.problems.fail(error.at(span, "").help(help))
    }
}
