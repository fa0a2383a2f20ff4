//! Rules, and the shorthand in them.

use super::parser::Parser;
use super::syntax::{Alternative, Item, ItemKind, Name, NameKind, Rules, Template, Text};
use super::tokens::Kind;
use crate::diagnostics::{Diagnostic, Failed, Span};

/// How deep groups, arguments and `?*+` may nest. Later stages recurse this deep.
const MAX_NESTING: usize = 64;

const TEMPLATE_HELP: &str = "for example, `%rule pair(X, Y) <(X, Y)>: X Y { ($1, $2) } ;`";

impl<'a> Parser<'a> {
    pub fn rules(&mut self) -> Result<(), Failed> {
        let Text { text, span } = self.next_inner();
        let lhs = Name { kind: NameKind::Identifier, text, span };
        let label = self.take(Kind::Label);
        let colon = self.next_span();
        let alternatives = self.right_sides(colon)?;
        self.file.rules.push(Rules { lhs, label, alternatives });
        Ok(())
    }

    /// What follows `%rule`. The type may stand before the name or after the parameters.
    pub fn template(&mut self) -> Result<(), Failed> {
        let tag = self.take(Kind::Tag);
        let name = self.require(Kind::Identifier, "the rule's name", TEMPLATE_HELP)?;
        self.require(Kind::Mark(b'('), "`(`", TEMPLATE_HELP)?;
        let mut parameters = vec![self.require(Kind::Identifier, "a parameter", TEMPLATE_HELP)?];
        while self.take(Kind::Mark(b',')).is_some() {
            if parameters.len() == MAX_NESTING {
                return Err(self.expected("`)`", &format!("the limit is {MAX_NESTING} parameters")));
            }
            parameters.push(self.require(Kind::Identifier, "a parameter", TEMPLATE_HELP)?);
        }
        self.require(Kind::Mark(b')'), "`,` or `)`", TEMPLATE_HELP)?;
        let tag = tag.or_else(|| self.take(Kind::Tag)).inspect(|&tag| self.check_tag(tag));
        let colon = self.require(Kind::Mark(b':'), "`:`", TEMPLATE_HELP)?;
        let alternatives = self.right_sides(colon.span)?;
        self.file.templates.push(Template { name, parameters, tag, alternatives });
        Ok(())
    }

    /// Semicolons are optional, and as in yacc a `|` may follow one.
    fn right_sides(&mut self, colon: Span) -> Result<Vec<Alternative<'a>>, Failed> {
        let mut alternatives = self.alternatives(colon, 0)?;
        match self.peek().kind {
            Kind::Mark(b';') | Kind::Identifier | Kind::Directive | Kind::Prologue => {}
            Kind::End | Kind::Epilogue | Kind::Separator => {}
            Kind::Regex => {
                let help = "declare the pattern as a token, as in `%token NUM /[0-9]+/`";
                return Err(self.expected("a symbol", help));
            }
            _ => {
                let help = "a character that is a token goes in single quotes";
                return Err(self.expected("a symbol, an action, `|` or `;`", help));
            }
        }
        while self.take(Kind::Mark(b';')).is_some() {
            if let Some(bar) = self.take(Kind::Mark(b'|')) {
                alternatives.append(&mut self.alternatives(bar.span, 0)?);
            }
        }
        Ok(alternatives)
    }

    fn alternatives(
        &mut self,
        mut opener: Span,
        depth: usize,
    ) -> Result<Vec<Alternative<'a>>, Failed> {
        let mut alternatives = Vec::new();
        loop {
            let mut items = Vec::new();
            loop {
                if depth == 0 {
                    self.skip_commas();
                }
                let Some(item) = self.item(depth)? else { break };
                items.push(item);
            }
            alternatives.push(Alternative { items, opener });
            match self.take(Kind::Mark(b'|')) {
                Some(bar) => opener = bar.span,
                None => return Ok(alternatives),
            }
        }
    }

    fn item(&mut self, mut depth: usize) -> Result<Option<Item<'a>>, Failed> {
        let start = self.peek();
        let Some(kind) = self.primary(depth)? else { return Ok(None) };
        let mut item = Item { kind, label: None, span: self.span_from(start) };
        loop {
            match self.peek().kind {
                Kind::Label if item.label.is_none() => item.label = Some(self.next_inner()),
                Kind::Mark(mark @ (b'?' | b'*' | b'+')) if item.kind.is_symbol() => {
                    depth = self.deeper(depth)?;
                    self.at += 1;
                    let label = item.label.take();
                    let kind = ItemKind::Repeat(Box::new(item), mark as char);
                    item = Item { kind, label, span: self.span_from(start) };
                }
                _ => return Ok(Some(item)),
            }
        }
    }

    fn primary(&mut self, depth: usize) -> Result<Option<ItemKind<'a>>, Failed> {
        let token = self.peek();
        if let Some(name) = self.name() {
            let next = self.peek();
            let is_call = matches!((token.kind, next.kind), (Kind::Identifier, Kind::Mark(b'(')))
                && next.start == token.end;
            return Ok(Some(match is_call {
                true => self.call(Text { text: name.text, span: name.span }, depth)?,
                false => ItemKind::Symbol(name),
            }));
        }
        // Early yacc wrote `= { action }`.
        if token.kind == Kind::Mark(b'=') && self.kind_ahead(1) == Kind::Code {
            self.at += 1;
        }
        let tag = self.take(Kind::Tag).inspect(|&tag| self.check_tag(tag));
        Ok(Some(match self.peek().kind {
            kind @ (Kind::Code | Kind::Predicate) => {
                ItemKind::Action { code: self.next_inner(), tag, predicate: kind != Kind::Code }
            }
            Kind::Mark(b'(') => {
                let depth = self.deeper(depth)?;
                let open = self.next_span();
                let alternatives = self.alternatives(open, depth)?;
                self.close(match self.peek().kind {
                    Kind::Mark(b',') => "arguments follow a name with no space, as in `list(item)`",
                    _ => "a `(` starts a group; the token for a parenthesis is `'('`",
                })?;
                ItemKind::Group { tag, alternatives }
            }
            _ if tag.is_some() => {
                let help = "in a rule, a type comes before a mid-rule action or a group";
                return Err(self.expected("`{` or `(`", help));
            }
            _ if self.at_annotation() => self.annotation()?,
            _ => return Ok(None),
        }))
    }

    /// An argument of several items is a group.
    fn call(&mut self, name: Text<'a>, depth: usize) -> Result<ItemKind<'a>, Failed> {
        let depth = self.deeper(depth)?;
        let mut arguments = Vec::new();
        while arguments.is_empty() || self.peek().kind == Kind::Mark(b',') {
            let opener = self.next_span();
            let start = self.peek();
            let alternatives = self.alternatives(opener, depth)?;
            if alternatives.len() == 1 && alternatives[0].items.is_empty() {
                return Err(self.expected("an argument", "the token for a comma is `','`"));
            }
            let kind = ItemKind::Group { tag: None, alternatives };
            arguments.push(Item { kind, label: None, span: self.span_from(start) });
        }
        self.close("end the arguments with `)`")?;
        Ok(ItemKind::Call { name, arguments })
    }

    fn close(&mut self, help: &str) -> Result<(), Failed> {
        self.require(Kind::Mark(b')'), "`)`", help).map(|_| ())
    }

    fn deeper(&mut self, depth: usize) -> Result<usize, Failed> {
        if depth < MAX_NESTING {
            return Ok(depth + 1);
        }
        let error = Diagnostic::error(format!("shorthand nests more than {MAX_NESTING} deep"));
        let error = error.at(self.span(self.peek()), "");
        Err(self.problems.fail(error.help("make the inner part a rule of its own")))
    }

    /// Whether a directive that belongs in a rule comes next.
    pub fn at_annotation(&self) -> bool {
        const ANNOTATIONS: [&str; 7] =
            ["%empty", "%prec", "%dprec", "%merge", "%expect", "%expect-rr", "%expect_rr"];
        let token = self.peek();
        token.kind == Kind::Directive && ANNOTATIONS.contains(&self.text(token))
    }

    fn annotation(&mut self) -> Result<ItemKind<'a>, Failed> {
        let directive = self.next_inner();
        self.check_spelling(directive);
        Ok(match directive.text {
            "%empty" => ItemKind::Empty,
            "%prec" => match self.name() {
                Some(name) => ItemKind::Prec(name),
                None => return Err(self.expected("a token", "for example, `%prec NEG`")),
            },
            "%dprec" => ItemKind::Dprec(self.count("%dprec")?),
            "%merge" => {
                ItemKind::Merge(self.require(Kind::Tag, "a function", "write `%merge <name>`")?)
            }
            "%expect" => ItemKind::Expect(self.count("%expect")?),
            _ => ItemKind::ExpectRr(self.count("%expect-rr")?),
        })
    }
}
