//! From the lossless tree to the typed syntax. What an error left incomplete is left out.

use super::directives::{Class, Directive};
use super::literals::string_value;
use super::syntax::*;
use super::tokens::{Kind, Token};
use super::tree::{Element, Node, NodeKind, Tree};
use crate::diagnostics::Span;
use crate::support::collect::{CollectVec, PushAll};

/// A tree with its text.
#[derive(Clone, Copy)]
pub struct Lowering<'t, 'a> {
    pub tree: &'t Tree,
    pub source: &'a str,
}

impl<'a> Lowering<'_, 'a> {
    /// Adds a child of the root to `file`.
    pub fn element(self, element: Element, file: &mut File<'a>) {
        match element {
            Element::Node(node) => match node.kind() {
                NodeKind::Declaration(directive) => {
                    self.declaration(node, directive, &mut file.declarations);
                }
                NodeKind::Rule => self.rules(node, file),
                NodeKind::Template => file.templates.push_all(self.template(node)),
                _ => {}
            },
            Element::Token(token) if token.kind == Kind::Epilogue => {
                file.epilogue = Some(self.text(token))
            }
            Element::Token(_) => {}
        }
    }

    fn text(self, token: Token) -> Text<'a> {
        Text { text: &self.source[token.inner()], span: self.tree.span(token.inner()) }
    }

    /// The first of the node's own tokens of this kind.
    fn part(self, node: Node, kind: Kind) -> Option<Text<'a>> {
        node.token(kind).map(|token| self.text(token))
    }

    pub fn string(self, node: Node) -> Option<(String, Span)> {
        self.part(node, Kind::String).map(|string| (string_value(string.text), string.span))
    }

    fn number(self, node: Node) -> Option<(u32, Span)> {
        node.tokens().find_map(|token| match token.kind {
            Kind::Integer(value) => Some((value, self.tree.span(token.range()))),
            _ => None,
        })
    }

    fn name(self, token: Token) -> Name<'a> {
        let kind = match token.kind {
            Kind::Character(c) => NameKind::Character(c),
            Kind::String => NameKind::String,
            _ => NameKind::Identifier,
        };
        let Text { text, span } = self.text(token);
        Name { kind, text, span }
    }

    fn declaration(
        self,
        node: Node,
        directive: Directive,
        all: &mut Vec<Declaration<'a>>,
    ) -> Option<()> {
        let span = self.tree.span(node.range());
        let block = || self.part(node, Kind::Code);
        let names = || node.children().map(|child| self.name(child.first_token())).collect_vec();
        let declaration = match directive {
            Directive::Symbols(class) => Declaration::Symbols(class, self.symbols(node, class)),
            Directive::Prologue => {
                Declaration::Prologue { code: self.text(node.first_token()), top: false }
            }
            Directive::Code => {
                let top = self.part(node, Kind::Identifier).is_some_and(|word| word.text == "top");
                Declaration::Prologue { code: block()?, top }
            }
            Directive::Brackets => Declaration::Brackets(names()),
            Directive::Layout if node.children().next().is_some() => {
                Declaration::Layout(names(), span)
            }
            Directive::Contextual => Declaration::Contextual(names()),
            Directive::Debug => Declaration::Debug,
            Directive::DefaultPrec(on) => Declaration::DefaultPrec(on),
            Directive::Define => self.define(node)?,
            Directive::ErrorType => Declaration::ErrorType(block()?),
            Directive::Expect => Declaration::Expect(self.number(node)?.0, span),
            Directive::ExpectRr => Declaration::ExpectRr(self.number(node)?.0, span),
            Directive::Generics => Declaration::Generics(block()?),
            Directive::Glr => Declaration::Glr,
            Directive::InitialAction => Declaration::InitialAction(block()?),
            Directive::Flatten => Declaration::Flatten(names()),
            Directive::Inline => Declaration::Inline(names()),
            Directive::Lexer => {
                let (path, span) = self.string(node)?;
                Declaration::Lexer(path, span)
            }
            Directive::Skeleton => Declaration::Skeleton(self.string(node)?.0),
            Directive::Start => Declaration::Start(names()),
            Directive::TokenType => Declaration::TokenType(block()?),
            Directive::Tree => Declaration::Tree(span),
            Directive::Union => Declaration::Union(block()?),
            Directive::Verbose => Declaration::Verbose,
            Directive::Skip => return self.skips(node, all),
            Directive::Missing | Directive::Option | Directive::Param | Directive::Pattern => {
                return self.several(node, directive, all);
            }
            _ => return None,
        };
        all.push(declaration);
        Some(())
    }

    /// A directive that makes a declaration of each operand.
    fn several(
        self,
        node: Node,
        directive: Directive,
        all: &mut Vec<Declaration<'a>>,
    ) -> Option<()> {
        for child in node.children() {
            let token = self.name(child.first_token());
            all.push(Declaration::Missing { token, value: self.part(child, Kind::Code)? });
        }
        let mut name = None;
        for token in node.tokens().skip(1) {
            let text = self.text(token);
            match (directive, token.kind, text.text) {
                (Directive::Param, ..) => all.push(Declaration::Param(text)),
                (Directive::Pattern, Kind::Identifier, _) => name = Some(text),
                (Directive::Pattern, ..) => {
                    all.push(Declaration::Pattern { name: name?, regex: text })
                }
                (.., "case-insensitive") => all.push(Declaration::CaseInsensitive(text.span)),
                (.., "stream") => all.push(Declaration::Stream(text.span)),
                _ => {}
            }
        }
        Some(())
    }

    fn skips(self, node: Node, all: &mut Vec<Declaration<'a>>) -> Option<()> {
        let (mut name, mut tokens) = (None, node.tokens().skip(1).peekable());
        while let Some(token) = tokens.next() {
            if token.kind != Kind::Identifier {
                all.push(Declaration::Skip { name, matcher: self.matcher(token, &mut tokens)? });
            } else if tokens.peek().is_some_and(|next| next.kind != Kind::Identifier) {
                name = Some(self.text(token));
            } else {
                all.push(Declaration::SkipKind(self.text(token)));
            }
        }
        Some(())
    }

    /// `first` is a `/regex/`, or a `%nested` whose strings come next in `rest`.
    fn matcher(self, first: Token, rest: &mut impl Iterator<Item = Token>) -> Option<Matcher<'a>> {
        if first.kind == Kind::Regex {
            return Some(Matcher::Regex(self.text(first)));
        }
        let strings = [rest.next()?, rest.next()?];
        let span = self.tree.span(first.start..strings[1].end);
        Some(Matcher::Nested(strings.map(|string| self.text(string).text), span))
    }

    fn define(self, node: Node) -> Option<Declaration<'a>> {
        let mut operands = node.tokens().skip(1);
        let name = self.text(operands.next()?);
        let value = operands.next().map(|token| {
            let mut text = self.text(token);
            if token.kind == Kind::String {
                text.text = &text.text[1..text.text.len() - 1];
            }
            Value { text, braced: token.kind == Kind::Code }
        });
        Some(Declaration::Define { name, value })
    }

    fn symbols(self, node: Node, class: Class) -> Vec<Declared<'a>> {
        let mut list = Vec::new();
        let mut tag = None;
        for element in node.elements() {
            match element {
                Element::Node(child) => list.push(self.declared(child, class, tag)),
                Element::Token(token) if token.kind == Kind::Tag && class != Class::Mention => {
                    tag = Some(self.text(token))
                }
                Element::Token(_) => {}
            }
        }
        list
    }

    fn declared(self, node: Node, class: Class, tag: Option<Text<'a>>) -> Declared<'a> {
        let mut declared = Declared::new(self.name(node.first_token()), tag);
        let (mut last, mut tokens) = (Kind::End, node.tokens().skip(1));
        while let Some(token) = tokens.next() {
            let text = self.text(token);
            match token.kind {
                Kind::Integer(value) => declared.code = Some((value, text.span)),
                Kind::String if class == Class::Token => declared.alias = Some(self.name(token)),
                Kind::String => declared.words = Some((string_value(text.text), text.span)),
                Kind::Regex | Kind::Directive(Directive::Nested) => {
                    let matcher = self.matcher(token, &mut tokens);
                    declared.patterns.push_all(matcher.map(|matcher| (matcher, None)));
                }
                Kind::Code => match declared.patterns.last_mut() {
                    Some((_, value)) if last != Kind::Directive(Directive::Is) => {
                        *value = Some(text)
                    }
                    _ => declared.is = Some(text),
                },
                _ => {}
            }
            last = token.kind;
        }
        declared
    }

    fn rules(self, node: Node, file: &mut File<'a>) {
        let lhs = self.name(node.first_token());
        if let Some(tag) = self.part(node, Kind::Tag) {
            let declared = Declared::new(lhs, Some(tag));
            file.declarations.push(Declaration::Symbols(Class::Type, vec![declared]));
        }
        let label = self.part(node, Kind::Label);
        file.rules.push(Rules { lhs, label, alternatives: self.alternatives(node) });
    }

    fn template(self, node: Node) -> Option<Template<'a>> {
        let names = node.tokens().filter(|token| token.kind == Kind::Identifier);
        let mut names = names.map(|token| self.text(token));
        Some(Template {
            name: names.next()?,
            parameters: names.collect_vec(),
            tag: self.part(node, Kind::Tag),
            alternatives: self.alternatives(node),
        })
    }

    fn alternatives(self, node: Node) -> Vec<Alternative<'a>> {
        let children = node.children().filter(|child| child.kind() == NodeKind::Alternative);
        children.map(|child| self.alternative(child)).collect_vec()
    }

    fn alternative(self, node: Node) -> Alternative<'a> {
        let opener = self.tree.span(node.first_token().range());
        let mut alternative = Alternative { items: Vec::new(), opener, variant: None };
        for element in node.elements() {
            match element {
                Element::Node(child) => match child.kind() {
                    NodeKind::Annotation(Directive::As) => {
                        alternative.variant = self.part(child, Kind::Identifier)
                    }
                    _ => alternative.items.push_all(self.item(child)),
                },
                Element::Token(token @ Token { kind: Kind::Label, .. }) => {
                    if let Some(item) = alternative.items.last_mut() {
                        item.label = Some(self.text(token));
                    }
                }
                Element::Token(_) => {}
            }
        }
        alternative
    }

    fn item(self, node: Node) -> Option<Item<'a>> {
        let mut label = None;
        let kind = match node.kind() {
            NodeKind::Symbol => ItemKind::Symbol(self.name(node.first_token())),
            NodeKind::Action => {
                let block =
                    node.tokens().find(|t| matches!(t.kind, Kind::Code | Kind::Predicate))?;
                ItemKind::Action {
                    code: self.text(block),
                    tag: self.part(node, Kind::Tag),
                    predicate: block.kind == Kind::Predicate,
                }
            }
            NodeKind::Group | NodeKind::Argument => ItemKind::Group {
                tag: self.part(node, Kind::Tag),
                alternatives: self.alternatives(node),
            },
            NodeKind::Call => ItemKind::Call {
                name: self.text(node.first_token()),
                arguments: node.children().filter_map(|argument| self.item(argument)).collect_vec(),
            },
            // In `x[a]*` the label is that of the whole.
            NodeKind::Repeat => {
                let mut inner = self.item(node.children().next()?)?;
                label = inner.label.take().or(self.part(node, Kind::Label));
                let Kind::Mark(mark) = node.tokens().last()?.kind else { return None };
                ItemKind::Repeat(Box::new(inner), mark as char)
            }
            NodeKind::Annotation(directive) => match directive {
                Directive::Prec => ItemKind::Prec(self.name(node.tokens().nth(1)?)),
                Directive::Dprec => ItemKind::Dprec(self.number(node)?.0),
                Directive::Merge => ItemKind::Merge(self.part(node, Kind::Tag)?),
                Directive::Expect => ItemKind::Expect(self.number(node)?.0),
                Directive::ExpectRr => ItemKind::ExpectRr(self.number(node)?.0),
                _ => ItemKind::Empty,
            },
            _ => return None,
        };
        let mut range = node.range();
        if node.kind() == NodeKind::Argument {
            // Its node begins with the `(` or `,` in front.
            let first = node.all_tokens()[1..].iter().find(|token| !token.kind.is_trivia());
            range.start = first.map_or(range.end, |token| token.start);
        }
        Some(Item { kind, label, span: self.tree.span(range) })
    }
}

impl<'a> Declared<'a> {
    fn new(name: Name<'a>, tag: Option<Text<'a>>) -> Self {
        Self { name, tag, code: None, alias: None, patterns: Vec::new(), is: None, words: None }
    }
}
