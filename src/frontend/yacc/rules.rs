//! The syntax of rules, and of the shorthand in them.

use super::directives::Directive;
use super::parser::{Parsed, Parser, RULE_HELP};
use super::tokens::Kind;
use super::tree::NodeKind;
use crate::diagnostics::{Diagnostic, Failed};

/// How deep groups, arguments and `?*+` may nest. Later stages recurse this deep.
const MAX_NESTING: usize = 64;

const TEMPLATE_HELP: &str = "for example, `%rule pair(X, Y) <(X, Y)>: X Y { ($1, $2) } ;`";

impl Parser<'_> {
    /// Without a colon it is an error, but its later alternatives are still read.
    pub fn rule(&mut self) -> Parsed {
        if self.at_rule() {
            self.next();
            self.take(Kind::Label);
            self.optional_tag();
        } else {
            if self.second().kind != Kind::Invalid {
                self.expected("a rule", RULE_HELP);
            }
            let name = self.next();
            self.recover(name.start, true);
        }
        self.right_sides();
        Ok(())
    }

    /// The type may stand before the name or after the parameters.
    pub fn template(&mut self) -> Parsed {
        self.next();
        let has_tag = self.optional_tag();
        self.require(Kind::Identifier, "the rule's name", TEMPLATE_HELP)?;
        self.require(Kind::Mark(b'('), "`(`", TEMPLATE_HELP)?;
        for count in 1.. {
            self.require(Kind::Identifier, "a parameter", TEMPLATE_HELP)?;
            if self.take(Kind::Mark(b',')).is_none() {
                break;
            }
            if count == MAX_NESTING {
                return Err(self.expected("`)`", &format!("the limit is {MAX_NESTING} parameters")));
            }
        }
        self.require(Kind::Mark(b')'), "`,` or `)`", TEMPLATE_HELP)?;
        if !has_tag {
            self.optional_tag();
        }
        if self.kind() != Kind::Mark(b':') {
            return Err(self.expected("`:`", TEMPLATE_HELP));
        }
        self.right_sides();
        Ok(())
    }

    fn optional_tag(&mut self) -> bool {
        self.take(Kind::Tag).inspect(|&tag| self.check_tag(tag)).is_some()
    }

    /// Semicolons are optional, and as in yacc a `|` may follow one.
    fn right_sides(&mut self) {
        if self.kind() == Kind::Mark(b':') {
            self.right_side();
        }
        loop {
            match self.kind() {
                Kind::Mark(b'|') if !self.problems.is_full() => self.right_side(),
                Kind::Mark(b';') => _ = self.next(),
                _ => return,
            }
        }
    }

    fn right_side(&mut self) {
        let marker = self.marker();
        let start = self.peek().start;
        if self.items(0).and_then(|_| self.end_of_right_side()).is_err() {
            self.recover(start, true);
        }
        self.finish(marker, NodeKind::Alternative);
    }

    fn end_of_right_side(&mut self) -> Parsed {
        match self.kind() {
            Kind::Mark(b';' | b'|') | Kind::Identifier | Kind::Directive(_) | Kind::Prologue => {
                Ok(())
            }
            Kind::End | Kind::Epilogue | Kind::Separator => Ok(()),
            Kind::Regex => {
                let help = "declare the pattern as a token, as in `%token NUM /[0-9]+/`";
                Err(self.expected("a symbol", help))
            }
            _ => {
                let help = "a character that is a token goes in single quotes";
                Err(self.expected("a symbol, an action, `|` or `;`", help))
            }
        }
    }

    /// Reads the alternatives of a group or of an argument. Returns whether they are more than a
    /// single empty one.
    fn alternatives(&mut self, depth: usize) -> Result<bool, Failed> {
        let mut has_any = false;
        loop {
            let marker = self.marker();
            let result = self.items(depth);
            self.finish(marker, NodeKind::Alternative);
            has_any |= result?;
            if self.kind() != Kind::Mark(b'|') {
                return Ok(has_any);
            }
            has_any = true;
        }
    }

    /// The mark that opens an alternative, and its items. Returns whether there are any.
    fn items(&mut self, depth: usize) -> Result<bool, Failed> {
        self.next();
        let (mut has_any, mut has_variant) = (false, false);
        loop {
            if matches!(self.kind(), Kind::Directive(Directive::As)) {
                self.check_variant(depth, std::mem::replace(&mut has_variant, true));
            }
            if !self.item(depth)? {
                return Ok(has_any);
            }
            has_any = true;
        }
    }

    fn check_variant(&mut self, depth: usize, is_second: bool) {
        let error = match (depth, is_second) {
            (0, false) => return,
            (0, true) => Diagnostic::error("a second `%as` in one rule")
                .help("remove one, or put a `|` between them"),
            _ => Diagnostic::error("`%as` inside parentheses")
                .help("it names an alternative of a rule; make this part a rule of its own"),
        };
        self.problems.push(error.at(self.span(self.peek()), ""));
    }

    /// An item with its label and its `?*+`. Returns whether there was one.
    fn item(&mut self, mut depth: usize) -> Result<bool, Failed> {
        let marker = self.marker();
        let Some(kind) = self.item_ahead() else { return Ok(false) };
        let result = match kind {
            NodeKind::Group => self.group(depth),
            NodeKind::Call => self.call(depth),
            NodeKind::Action => self.action(),
            NodeKind::Annotation(directive) => self.annotation(directive),
            _ => {
                self.next();
                Ok(())
            }
        };
        self.finish(marker, kind);
        result?;
        let is_symbol = matches!(kind, NodeKind::Symbol | NodeKind::Group | NodeKind::Call);
        let mut has_label = false;
        loop {
            match self.kind() {
                Kind::Label if !has_label => {
                    has_label = true;
                    self.next();
                }
                Kind::Mark(b'?' | b'*' | b'+') if is_symbol => {
                    depth = self.deeper(depth)?;
                    self.next();
                    self.finish(marker, NodeKind::Repeat);
                }
                _ => return Ok(true),
            }
        }
    }

    fn item_ahead(&self) -> Option<NodeKind> {
        let token = self.peek();
        Some(match token.kind {
            Kind::Identifier if self.at_rule() => return None,
            Kind::Identifier => match self.second() {
                next if next.start == token.end && next.kind == Kind::Mark(b'(') => NodeKind::Call,
                _ => NodeKind::Symbol,
            },
            Kind::Character(_) | Kind::String => NodeKind::Symbol,
            Kind::Mark(b'(') => NodeKind::Group,
            Kind::Tag if self.second().kind == Kind::Mark(b'(') => NodeKind::Group,
            Kind::Tag | Kind::Code | Kind::Predicate => NodeKind::Action,
            // Early yacc wrote `= { action }`.
            Kind::Mark(b'=') if self.second().kind == Kind::Code => NodeKind::Action,
            Kind::Directive(directive) if directive.is_annotation() => {
                NodeKind::Annotation(directive)
            }
            _ => return None,
        })
    }

    fn action(&mut self) -> Parsed {
        self.take(Kind::Mark(b'='));
        self.optional_tag();
        if self.take(Kind::Predicate).is_none() {
            let help = "in a rule, a type comes before a mid-rule action or a group";
            self.require(Kind::Code, "`{` or `(`", help)?;
        }
        Ok(())
    }

    fn group(&mut self, depth: usize) -> Parsed {
        self.optional_tag();
        let depth = self.deeper(depth)?;
        self.alternatives(depth)?;
        self.close(match self.kind() {
            Kind::Mark(b',') => "arguments follow a name with no space, as in `list(item)`",
            _ => "a `(` starts a group; the token for a parenthesis is `'('`",
        })
    }

    fn call(&mut self, depth: usize) -> Parsed {
        self.next();
        let depth = self.deeper(depth)?;
        loop {
            let marker = self.marker();
            let result = self.alternatives(depth);
            self.finish(marker, NodeKind::Argument);
            if !result? {
                return Err(self.expected("an argument", "the token for a comma is `','`"));
            }
            if self.kind() != Kind::Mark(b',') {
                return self.close("end the arguments with `)`");
            }
        }
    }

    fn close(&mut self, help: &str) -> Parsed {
        self.require(Kind::Mark(b')'), "`)`", help).map(drop)
    }

    fn deeper(&mut self, depth: usize) -> Result<usize, Failed> {
        if depth < MAX_NESTING {
            return Ok(depth + 1);
        }
        let error = Diagnostic::error(format!("shorthand nests more than {MAX_NESTING} deep"));
        let error = error.at(self.span(self.peek()), "");
        Err(self.problems.fail(error.help("make the inner part a rule of its own")))
    }

    fn annotation(&mut self, directive: Directive) -> Parsed {
        let token = self.next();
        self.check_spelling(token);
        match directive {
            Directive::Empty => {}
            Directive::Prec if self.at_symbol() => _ = self.next(),
            Directive::Prec => return Err(self.expected("a token", "for example, `%prec NEG`")),
            Directive::Merge => {
                _ = self.require(Kind::Tag, "a function", "write `%merge <name>`")?
            }
            Directive::As => {
                self.word().ok_or_else(|| self.expected("a name", "for example, `%as Add`"))?;
            }
            _ => self.count(self.text(token))?,
        }
        Ok(())
    }
}
