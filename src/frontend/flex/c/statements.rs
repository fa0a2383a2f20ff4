//! Statements. Loops, `switch` and `return` from a function all become blocks and breaks.
//!
//! A statement that cannot be read is passed over, unless it may act on the stream of tokens.

use super::Translator;
use super::items::declarators;
use super::names::{Operand, is_in_capitals};
use super::words::{Class, Word, after, find};
use crate::diagnostics::{Span, excerpt};
use crate::frontend::flex::script::{Expr, Label, Operator, REGION, Script, Statement};
use crate::frontend::flex::{ActionStep, TokenId};
use crate::support::collect::{CollectVec, PushAll};

const MAX_CASES: usize = 300;

/// Whether `words` hold one of lex's macros that act on the stream of tokens.
pub fn has_lex_word(words: &[Word]) -> bool {
    words.iter().enumerate().any(|(at, word)| match &*word.text {
        "BEGIN" | "REJECT" | "yy_push_state" | "yy_pop_state" | "yyless" | "yymore" => true,
        "yyterminate" | "unput" | "yyunput" | "yyinput" => true,
        "input" => words.get(at + 1).is_some_and(|next| next.is("(")),
        _ => false,
    })
}

impl Translator<'_, '_> {
    /// Reads statements up to a `}` or the end.
    pub fn statements(&mut self) -> Option<()> {
        while !matches!(self.peek(), "" | "}") {
            self.statement()?;
        }
        Some(())
    }

    pub fn statement(&mut self) -> Option<()> {
        let (start, done, words) = (self.at, self.out.len(), self.words.clone());
        let (frame, locals, gotos) = (self.frame, self.locals.len(), self.gotos.len());
        if self.nested(&mut Self::known_statement).is_some() {
            return Some(());
        }
        self.out.truncate(done);
        self.locals.truncate(locals);
        self.frame = frame;
        // It ends at a `;`, or at a block after which nothing goes on with it.
        self.at = start;
        loop {
            self.at = find(&words, self.at, &[";", "{", "}"]);
            let opens = self.peek() == "{";
            if self.peek() != "}" || self.at == start {
                self.at = after(&words, self.at);
            }
            let starts_anew = words.get(self.at).is_some_and(|next| next.class == Class::Name);
            if self.peek() != "else" && (!opens || starts_anew) {
                break;
            }
        }
        let skipped = &words[start..self.at];
        // A label within it may have gathered what comes before.
        let jumps = skipped.iter().any(|word| word.is("goto")) || self.gotos.len() < gotos;
        if let Some((_, result)) = self.frame.returns {
            self.variables[result].is_unknown |= skipped.iter().any(|word| word.is("return"));
        }
        if self.pass_over(skipped, self.frame.returns.is_none()).is_none() || jumps {
            self.refuse(self.since(start), "gen cannot follow this statement");
        }
        (self.at > start).then_some(())
    }

    fn known_statement(&mut self) -> Option<()> {
        let (start, word) = (self.at, self.words.get(self.at)?.clone());
        self.spend(1).then_some(())?;
        self.at += 1;
        match &*word.text {
            ";" => {}
            "{" => {
                let locals = self.locals.len();
                self.statements()?;
                self.locals.truncate(locals);
                self.expect("}")?;
            }
            "if" => {
                let (condition, then) = (self.head()?, self.collect(&mut Self::statement)?);
                let otherwise =
                    if self.eat("else") { self.collect(&mut Self::statement)? } else { Vec::new() };
                self.out.push(Statement::If(condition, then, otherwise));
            }
            "while" | "do" | "for" => self.repetition(&word.text)?,
            "switch" => self.switch()?,
            "try" => {
                self.statement()?;
                while self.eat("catch") {
                    self.at = after(&self.words, after(&self.words, self.at));
                }
            }
            "break" | "YY_BREAK" | "continue" => {
                let label =
                    if word.is("continue") { self.frame.continues } else { self.frame.breaks };
                self.out.push(Statement::Break(label));
                self.end()?;
            }
            "return" => {
                self.returned()?;
                self.end()?;
            }
            "throw" => {
                self.at = find(&self.words, self.at, &[";", "}"]);
                let message = self.message_since(start);
                self.out.push(Statement::failure(message));
                self.end()?;
            }
            "goto" => {
                let name = self.words.get(self.at)?.text.clone();
                let known = self.gotos.iter().find(|goto| goto.0 == name).map(|goto| goto.1);
                let label = known.unwrap_or_else(|| self.label());
                self.gotos.push_all(known.is_none().then_some((name, label)));
                self.out.push(Statement::Break(label));
                self.at += 1;
                self.end()?;
            }
            _ if word.class == Class::Name && self.eat(":") => self.place_label(&word.text)?,
            _ => {
                self.at = start;
                if self.is_declaration() {
                    self.declaration()?
                } else {
                    self.effect()?
                }
                // A macro from a header may bring its own semicolon.
                if !is_in_capitals(&word.text)
                    || self.words.get(self.at).is_none_or(|next| next.class != Class::Name)
                {
                    self.end()?;
                }
            }
        }
        Some(())
    }

    /// A `goto` to here leaves a block of all that comes before.
    fn place_label(&mut self, name: &str) -> Option<()> {
        let index = self.gotos.iter().position(|goto| *goto.0 == *name);
        if let Some(index) = index.filter(|_| self.calls.is_empty()) {
            self.cases += 1;
            (self.cases <= MAX_CASES).then_some(())?;
            self.out =
                vec![Statement::Block(self.gotos.remove(index).1, std::mem::take(&mut self.out))];
        }
        Some(())
    }

    fn end(&mut self) -> Option<()> {
        (self.eat(";") || matches!(self.peek(), "" | "}")).then_some(())
    }

    /// The condition of an `if`, `while` or `switch`: in parentheses, or else before a block.
    fn head(&mut self) -> Option<Expr> {
        let (start, done, words) = (self.at, self.out.len(), self.words.clone());
        let is_c = self.peek() == "(";
        let end = if is_c { after(&words, start) } else { find(&words, start, &["{"]) };
        self.at += usize::from(is_c);
        self.is_in_head = true;
        let read = self.expression();
        self.is_in_head = false;
        let read = read.filter(|_| self.at + usize::from(is_c) == end);
        self.at = end;
        let Some(operand) = read else {
            self.out.truncate(done);
            self.pass_over(&words[start..end], true)?;
            return Some(Expr::Unknown(self.since(start)));
        };
        let value = self.value(operand);
        Some(self.shown_as(value, start))
    }

    /// Records that `value` was written in the words from `start` on, so that a warning can point
    /// there if it turns out to be unknown.
    fn shown_as(&mut self, value: Expr, start: usize) -> Expr {
        let place = Expr::Unknown(self.since(start));
        Expr::Apply(Operator::Written, vec![value, place])
    }

    /// Reads a statement from which `break` and `continue` lead to the ends of these blocks.
    fn body(&mut self, breaks: Label, continues: Label) -> Option<()> {
        let outer = self.frame;
        (self.frame.breaks, self.frame.continues) = (breaks, continues);
        let body = self.collect(&mut Self::statement);
        self.frame = outer;
        self.out.push(Statement::Block(continues, body?));
        Some(())
    }

    fn repetition(&mut self, keyword: &str) -> Option<()> {
        let (breaks, continues, locals) = (self.label(), self.label(), self.locals.len());
        let is_c_for = keyword == "for" && self.peek() == "(" && {
            let inside = find(&self.words, self.at + 1, &[";", ")"]);
            self.words.get(inside)?.is(";")
        };
        if is_c_for {
            self.at += 1;
            self.statement()?;
        }
        let test = |this: &mut Self, condition| {
            this.out.push(Statement::If(condition, Vec::new(), vec![Statement::Break(breaks)]));
        };
        let turn = self.collect(&mut |this| {
            let mut step = Vec::new();
            if is_c_for {
                let start = this.at;
                if this.peek() != ";" {
                    let condition = this.expression()?;
                    let condition = this.value(condition);
                    let condition = this.shown_as(condition, start);
                    test(this, condition);
                }
                this.expect(";")?;
                if this.peek() != ")" {
                    step = this.collect(&mut |this| this.expression().map(drop))?;
                }
                this.expect(")")?;
            } else if matches!(keyword, "while" | "for") {
                let condition = this.head()?;
                test(this, condition);
            }
            this.body(breaks, continues)?;
            this.out.extend(step);
            if keyword == "do" {
                this.expect("while")?;
                let condition = this.head()?;
                test(this, condition);
                this.eat(";");
            }
            Some(())
        })?;
        self.locals.truncate(locals);
        self.out.push(Statement::Block(breaks, vec![Statement::Loop(turn)]));
        Some(())
    }

    /// A `switch` becomes nested blocks, and the code of each case follows the end of one. The
    /// innermost block holds the tests, which break out of the block of the matching case.
    fn switch(&mut self) -> Option<()> {
        let start = self.at;
        let value = self.head()?;
        let place = Expr::Unknown(self.since(start));
        let value = Expr::Variable(self.temporary(value));
        let (breaks, outer, locals) = (self.label(), self.frame, self.locals.len());
        self.expect("{")?;
        self.frame.breaks = breaks;
        let (mut tests, mut default) = (Vec::new(), breaks);
        let mut cases: Vec<(Label, Script)> = Vec::new();
        while !self.eat("}") {
            if !matches!(self.peek(), "case" | "default") {
                let statements = self.collect(&mut Self::statement)?;
                cases.last_mut().into_iter().for_each(|case| case.1.extend(statements.clone()));
                continue;
            }
            if cases.last().is_none_or(|case| !case.1.is_empty()) {
                cases.push((self.label(), Vec::new()));
            }
            let label = cases.last()?.0;
            if self.eat("default") {
                default = label;
            } else {
                self.at += 1;
                let case = self.binary(0)?;
                let case = Expr::binary(Operator::Equal, value.clone(), self.token_or_value(case));
                let case = Expr::Apply(Operator::Written, vec![case, place.clone()]);
                tests.push(Statement::If(case, vec![Statement::Break(label)], Vec::new()));
            }
            self.expect(":")?;
        }
        self.frame = outer;
        self.locals.truncate(locals);
        self.cases += cases.len();
        (self.cases <= MAX_CASES).then_some(())?;
        tests.push(Statement::Break(default));
        let whole = cases.into_iter().fold(tests, |before, (label, statements)| {
            std::iter::once(Statement::Block(label, before)).chain(statements).collect_vec()
        });
        self.out.push(Statement::Block(breaks, whole));
        Some(())
    }

    /// What follows `return`.
    fn returned(&mut self) -> Option<()> {
        let start = self.at;
        if matches!(self.peek(), ";" | "}" | "") {
            let label = self.frame.returns.map(|(label, _)| Statement::Break(label));
            self.out.push(label.unwrap_or(Statement::Step(ActionStep::Terminate)));
            return Some(());
        }
        if self.frame.returns.is_none() && self.peek() == "yylex" && self.text(1) == "(" {
            self.at = after(&self.words, start + 1);
            self.out.push(Statement::Break(self.exit));
            return Some(());
        }
        self.tail_call = Some(start);
        let operand = self.expression();
        self.tail_call = None;
        if let Some((label, result)) = self.frame.returns {
            let value = self.token_or_value(operand?);
            self.out.push_all([Statement::Assign(result, value), Statement::Break(label)]);
        } else {
            self.give(operand?, start);
        }
        Some(())
    }

    /// Returns `operand`, which is written from `start` on, from the action.
    fn give(&mut self, operand: Operand, start: usize) {
        if let Some(token) = self.token(&operand) {
            return self.step(ActionStep::Return(token));
        }
        if let Operand::Foreign { name, span, token: Some(token), .. } = &operand {
            return self.take_as(*token, &excerpt(name), *span);
        }
        let statement = match self.value(operand) {
            Expr::Apply(Operator::Load, address) if address == [Expr::Number(REGION)] => {
                Statement::Step(ActionStep::ReturnFirst)
            }
            value => Statement::Return(self.shown_as(value, start)),
        };
        self.out.push(statement);
    }

    /// Returns `token`, for the unknown `function` that is called with it at `span`.
    pub fn take_as(&mut self, token: TokenId, function: &str, span: Span) {
        let message = format!("gen cannot tell what `{function}` returns");
        let label = format!("it is taken as {}", self.reader.lexicon.tokens[token].name);
        let doubt = self.doubt(span, &message, &label);
        self.lookups.push((self.action, span));
        self.out.push_all([doubt, Statement::Step(ActionStep::Return(token))]);
    }

    /// An expression for what it does. A token's name alone returns that token.
    fn effect(&mut self) -> Option<()> {
        let start = self.at;
        let operand = self.expression()?;
        let is_last = self.words[self.at..].iter().all(|word| word.is(";") || word.is("}"));
        let (name, span, token, is_suspect) = match operand {
            Operand::Token(_) if is_last && self.calls.is_empty() => {
                self.give(operand, start);
                return Some(());
            }
            Operand::Path(name, span) if self.is_undeclared(&name) => (name, span, None, false),
            Operand::Foreign { name, span, token, takes_condition } => {
                (name, span, token, takes_condition)
            }
            _ => return Some(()),
        };
        let is_macro = is_in_capitals(&name) && self.frame.returns.is_none();
        let has_ended = self.out.last().is_some_and(Statement::is_exit);
        let returns_later = || self.words[self.at..].iter().any(|word| word.is("return"));
        let message = format!("`{}` is not defined in this file", excerpt(&name));
        if let Some(token) = token.filter(|_| is_macro && is_last) {
            let label =
                format!("it is taken as `return {};`", self.reader.lexicon.tokens[token].name);
            let doubt = self.doubt(span, &message, &label);
            self.out.push_all([doubt, Statement::Step(ActionStep::Return(token))]);
        } else if is_suspect || is_macro && !has_ended && !returns_later() {
            let doubt = self.doubt(
                span,
                &message,
                "it is taken to return nothing and to change no start condition",
            );
            self.out.push(doubt);
        }
        Some(())
    }

    /// Whether a type comes next, and a name after it.
    fn is_declaration(&self) -> bool {
        if matches!(self.peek(), "BEGIN" | "delete") {
            return false;
        }
        if matches!(self.peek(), "struct" | "enum" | "static" | "extern" | "typedef" | "using") {
            return true;
        }
        let (mut names, mut depth, mut last) = (0, 0, "");
        for word in self.words[self.at..].iter().take(60) {
            match &*word.text {
                "<" if names > 0 => depth += 1,
                ">" if depth > 0 => depth -= 1,
                ">>" if depth > 1 => depth -= 2,
                ";" if depth > 0 => return false,
                _ if depth > 0 => {}
                "::" => {}
                "*" | "&" if names > 0 => {}
                _ if word.class == Class::Name => names += usize::from(last != "::" || names == 0),
                next => {
                    let is_macro = is_in_capitals(self.peek()) && next == "(";
                    return names > 1
                        && !is_macro
                        && matches!(next, "=" | ";" | "," | "[" | "(" | "{");
                }
            }
            if matches!(&*word.text, "return" | "BEGIN") {
                return false;
            }
            last = &word.text;
        }
        false
    }

    fn declaration(&mut self) -> Option<()> {
        let (start, words) = (self.at, self.words.clone());
        let end = find(&words, start, &[";"]);
        let written = &words[start..end];
        self.items.members(written);
        self.at = end;
        if matches!(&*written[0].text, "extern" | "typedef" | "using") {
            return Some(());
        }
        for declarator in declarators(written) {
            let name = declarator.name.text.clone();
            if written[0].is("static") || declarator.is_array {
                let variable = self.declare_static(&declarator);
                self.locals.push((name, variable));
                continue;
            }
            let variable = self.variable(&name, declarator.name.span, true);
            self.variables[variable].is_unknown = !declarator.is_scalar;
            self.variables[variable].is_declared = false;
            if let Some(initial) = declarator.initial {
                let outer = (
                    std::mem::replace(&mut self.words, initial.into()),
                    std::mem::take(&mut self.at),
                );
                let operand = self.assignment().filter(|_| self.peek().is_empty());
                (self.words, self.at) = outer;
                if declarator.is_reference {
                    self.locals.push((name, operand?));
                    continue;
                }
                let value = self.token_or_value(operand?);
                self.out.push(Statement::Assign(variable, value));
            } else if has_lex_word(written) && !declarator.is_scalar {
                return None;
            }
            self.locals.push((name, Operand::Local(variable)));
        }
        Some(())
    }
}
