//! Expressions, by precedence climbing. Their effects become statements, and their values are pure.

use super::Translator;
use super::names::Operand;
use super::statements::has_lex_word;
use super::words::{Class, Word, after, find, inside, operator, unquoted};
use crate::frontend::flex::script::{Expr, Operator, REGION, Statement};

/// An expression with more parts than this has an unknown value, which bounds its depth.
const MAX_PARTS: usize = 200;

const TYPE_WORDS: &str =
    "int char long short unsigned signed const struct enum void bool float double";

impl Translator<'_, '_> {
    pub fn expression(&mut self) -> Option<Operand> {
        let mut operand = self.assignment()?;
        while self.eat(",") {
            operand = self.assignment()?;
        }
        Some(operand)
    }

    pub fn assignment(&mut self) -> Option<Operand> {
        self.nested(&mut |this| {
            let left = this.binary(0)?;
            if this.eat("?") {
                return this.choice(left);
            }
            let compound = this.peek().strip_suffix('=').and_then(operator);
            if compound.is_none() && this.peek() != "=" {
                return Some(left);
            }
            this.at += 1;
            let right = this.assignment()?;
            let value = match compound {
                Some((operator, _)) => this.apply(operator, left.clone(), right),
                None => this.token_or_value(right),
            };
            Some(this.assign(left, value))
        })
    }

    /// The rest of `condition ? a : b`.
    fn choice(&mut self, condition: Operand) -> Option<Operand> {
        let (condition, result) = (self.value(condition), self.temporary(Expr::Number(0)));
        let mut branch = |this: &mut Self| {
            let operand = this.assignment()?;
            let value = this.token_or_value(operand);
            this.out.push(Statement::Assign(result, value));
            Some(())
        };
        let then = self.collect(&mut branch)?;
        self.expect(":")?;
        let otherwise = self.collect(&mut branch)?;
        self.out.push(Statement::If(condition, then, otherwise));
        Some(Operand::Local(result))
    }

    /// An expression whose operators bind more tightly than `level`.
    pub fn binary(&mut self, level: u8) -> Option<Operand> {
        let start = self.at;
        let mut left = self.unary()?;
        let is_message = self.words[start..self.at].last().is_some_and(|word| word.is("cerr"));
        while let Some((operator, tightness)) = operator(self.peek())
            && tightness > level
        {
            self.at += 1;
            let mut right = None;
            let effects =
                self.collect(&mut |this| this.binary(tightness).map(|it| right = Some(it)))?;
            left = if matches!(operator, Operator::And | Operator::Or) && !effects.is_empty() {
                self.short_circuit(operator, left, effects, right?)
            } else {
                self.out.extend(effects);
                if operator == Operator::ShiftRight && matches!(left, Operand::Path(..)) {
                    // As in `std::cin >> x`.
                    self.escape(right.as_ref()?);
                }
                Operand::Value(self.apply(operator, left, right?))
            };
        }
        if is_message && self.at > start + 3 {
            self.note_message(start);
        }
        // An unknown value is shown with as much of the expression as is unknown.
        if let Operand::Value(Expr::Unknown(span)) = &mut left {
            *span = self.since(start);
        }
        Some(left)
    }

    fn short_circuit(
        &mut self,
        operator: Operator,
        left: Operand,
        mut effects: Vec<Statement>,
        right: Operand,
    ) -> Operand {
        let result = self.temporary(Expr::Number((operator == Operator::Or).into()));
        effects.push(Statement::Assign(result, self.value(right).not().not()));
        let left = self.value(left);
        let goes_on = if operator == Operator::Or { left.not() } else { left };
        self.out.push(Statement::If(goes_on, effects, Vec::new()));
        Operand::Local(result)
    }

    pub fn apply(&mut self, operator: Operator, left: Operand, right: Operand) -> Expr {
        let result = Expr::binary(operator, self.value(left), self.value(right));
        let mut parts = 0;
        let is_large = result.any(&mut |_| {
            parts += 1;
            parts > MAX_PARTS
        });
        // Only C++ compares a value with a string literal, and it compares the texts, not the
        // addresses.
        let is_literal =
            |part: &Expr| matches!(part, Expr::Number(value) if *value > REGION + 0xffff);
        let compares_text = matches!(&result, Expr::Apply(Operator::Equal | Operator::NotEqual, parts) if parts.iter().any(is_literal));
        if is_large || compares_text { Expr::Unknown(self.since(self.at - 1)) } else { result }
    }

    fn unary(&mut self) -> Option<Operand> {
        self.nested(&mut |this| {
            let (start, mark) = (this.at, this.words.get(this.at)?.text.clone());
            if this.is_cast() {
                this.at = after(&this.words, this.at);
                return this.unary();
            }
            if &*mark == "sizeof" && this.text(1) == "(" {
                return Some(Operand::Value(this.size()));
            }
            let marks = ["!", "-", "+", "~", "*", "&", "++", "--", "new", "delete", "sizeof"];
            if !marks.contains(&&*mark) || matches!(this.text(1), "=" | "." | ")" | ";" | ",") {
                return this.postfix();
            }
            this.at += 1;
            let operand = this.unary()?;
            let number = |value| Operand::Value(Expr::Number(value));
            Some(Operand::Value(match &*mark {
                "!" => this.value(operand).not(),
                "-" => this.apply(Operator::Subtract, number(0), operand),
                "~" => this.apply(Operator::BitXor, number(-1), operand),
                "+" => return Some(operand),
                "*" => return Some(Operand::Element(this.value(operand))),
                "++" | "--" => return Some(this.increment(operand, &mark)),
                _ => match operand {
                    Operand::Element(address) if &*mark == "&" => address,
                    _ => {
                        this.escape(&operand);
                        Expr::Unknown(this.since(start))
                    }
                },
            }))
        })
    }

    fn increment(&mut self, operand: Operand, mark: &str) -> Operand {
        let step = Operand::Value(Expr::Number(if mark == "++" { 1 } else { -1 }));
        let value = self.apply(Operator::Add, operand.clone(), step);
        self.assign(operand, value)
    }

    fn is_cast(&self) -> bool {
        if self.peek() != "(" {
            return false;
        }
        let rest = &self.words[self.at + 1..];
        let is_part = |word: &&Word| word.class == Class::Name || word.is("*") || word.is("::");
        let (ty, rest) = rest.split_at(rest.iter().take_while(is_part).count());
        let ([first, ..], [close, next, ..]) = (ty, rest) else { return false };
        close.is(")")
            && first.class == Class::Name
            && (TYPE_WORDS.split(' ').any(|word| first.is(word))
                || first.text.ends_with("_t")
                || ty[ty.len() - 1].is("*")
                || next.class != Class::Other)
    }

    /// `sizeof` is understood only in `sizeof(table) / sizeof(row)`. The two values are wrong by
    /// themselves, but their quotient is right.
    fn size(&mut self) -> Expr {
        let (start, words) = (self.at, self.words.clone());
        self.at = after(&words, start + 1);
        let inside = inside(&words, start + 1);
        let table = inside.iter().find(|word| word.class == Class::Name).and_then(|name| {
            let operand = self.named(name);
            let Expr::Variable(variable) = self.value(operand) else { return None };
            self.table_lengths.get(&self.variables[variable].initial).copied()
        });
        let is_divisor = start > 0 && words[start - 1].is("/");
        match table {
            Some(rows) if inside.len() == 1 && self.peek() == "/" => Expr::Number(rows as i64),
            _ if is_divisor && (table.is_some() || words[start - 2].is(")")) => Expr::Number(1),
            _ => Expr::Unknown(self.since(start)),
        }
    }

    fn postfix(&mut self) -> Option<Operand> {
        let start = self.at;
        let mut operand = self.primary()?;
        loop {
            let mark = self.words.get(self.at).map_or_else(|| "".into(), |word| word.text.clone());
            self.at += 1;
            operand = match &*mark {
                "[" => {
                    let index = self.expression()?;
                    self.expect("]")?;
                    Operand::Element(self.apply(Operator::Add, operand, index))
                }
                "." | "->" => self.member(operand, &mark, start)?,
                "(" => {
                    self.arguments()?;
                    Operand::Value(Expr::Unknown(self.since(start)))
                }
                "++" | "--" => {
                    let before = self.value(operand.clone());
                    let before = self.temporary(before);
                    self.increment(operand, &mark);
                    Operand::Value(Expr::Variable(before))
                }
                _ => {
                    self.at -= 1;
                    return Some(operand);
                }
            };
        }
    }

    /// The rest of `operand.name`, of `operand->name`, or of a call to such a method.
    fn member(&mut self, operand: Operand, mark: &str, start: usize) -> Option<Operand> {
        let name = self.words.get(self.at)?.clone();
        self.at += 1;
        self.skip_type_arguments();
        if self.eat("(") {
            self.escape(&operand);
            let arguments = self.arguments()?;
            return Some(self.foreign(&name.text, &arguments, start));
        }
        let span = self.since(start);
        let row = match operand {
            Operand::Path(path, _)
                if path.len() < 200 && (mark == "." || self.is_undeclared(&path)) =>
            {
                return Some(Operand::Path(format!("{path}.{}", name.text).into(), span));
            }
            Operand::Foreign { name: call, .. } if call.ends_with("get_extra") => {
                return Some(Operand::Path(format!("yyextra.{}", name.text).into(), span));
            }
            Operand::Element(address) if mark == "." => address,
            _ if mark == "->" => self.value(operand),
            _ => Expr::Unknown(span),
        };
        Some(match self.items.fields.get(&name.text) {
            Some(&Some(field)) => {
                let (row, offset) = (Operand::Value(row), Expr::Number(field as i64 * REGION));
                Operand::Element(self.apply(Operator::Add, row, Operand::Value(offset)))
            }
            _ => Operand::Value(Expr::Unknown(span)),
        })
    }

    fn primary(&mut self) -> Option<Operand> {
        let (start, words) = (self.at, self.words.clone());
        let word = words.get(start)?;
        self.at += 1;
        match (word.class, &*word.text) {
            (Class::Name, _) | (_, "::") => {
                self.at = start;
                return self.name();
            }
            (Class::Number(_), _) if self.peek() != "." => {
                return Some(self.named(word));
            }
            // A float.
            (Class::Number(_), _) => {
                self.at += 1 + usize::from(self.text(1).starts_with(|c: char| c.is_ascii_digit()))
            }
            (Class::String, _) => {
                let mut bytes = unquoted(&word.text);
                // A name among the parts of a string is a macro, such as `PRIu64`.
                let mut is_known = true;
                while let Some(next) = words.get(self.at)
                    && (next.class == Class::String || next.class == Class::Name)
                {
                    is_known &= next.class == Class::String;
                    bytes.extend(if is_known { unquoted(&next.text) } else { Vec::new() });
                    self.at += 1;
                }
                if is_known {
                    return Some(Operand::Value(Expr::Number(self.string(bytes))));
                }
            }
            (_, "(") if !matches!(self.peek(), "{" | ")") => {
                let inner = self.expression()?;
                self.expect(")")?;
                return Some(inner);
            }
            // A closure of C++ has its own `return`s.
            (_, "[") => {
                self.at = find(&words, start, &[",", ";", ")", "}"]);
                self.pass_over(&words[start..self.at], false)?;
            }
            (_, "(" | "{") => {
                self.at = after(&words, start);
                self.pass_over(&words[start..self.at], true)?;
            }
            (_, text) if text.starts_with(|c: char| c.is_ascii_alphanumeric() || c == '\'') => {}
            _ => return None,
        }
        Some(Operand::Value(Expr::Unknown(self.since(start))))
    }

    /// Fails if code that is not followed may act on the stream of tokens.
    pub fn pass_over(&mut self, words: &[Word], returns: bool) -> Option<()> {
        self.escape_all(words);
        let calls = |word: &Word| self.acting_functions.contains(&word.text);
        let acts = has_lex_word(words)
            || words.iter().any(|word| calls(word) || returns && word.is("return"));
        (!acts).then_some(())
    }

    /// A name, perhaps in a namespace, and the call that it may start.
    fn name(&mut self) -> Option<Operand> {
        let (start, words) = (self.at, self.words.clone());
        self.eat("::");
        while self.text(1) == "::" {
            self.at += 2;
        }
        let word = words.get(self.at).filter(|word| word.class != Class::Other)?;
        let space = if self.at > start + 1 { &words[self.at - 2].text } else { "" };
        self.at += 1;
        self.skip_type_arguments();
        let made = word.text.strip_prefix("make_").filter(|name| self.reader.is_token(name));
        let token = made.or(Some(&*word.text).filter(|_| matches!(space, "Token" | "token")));
        if let Some(name) = token {
            if self.eat("(") {
                self.arguments()?;
            }
            return Some(Operand::Token(self.reader.token(name, word.span)));
        }
        if self.peek() == "{" && !self.is_in_head {
            self.primary()?;
            return Some(Operand::Value(Expr::Unknown(self.since(start))));
        }
        self.call(word, start)
    }

    /// Passes over `<T>` before a call.
    fn skip_type_arguments(&mut self) {
        const MAX_WORDS: usize = 40;
        let open = self.at;
        let mut depth = 0;
        for at in open..self.words.len().min(open + MAX_WORDS) {
            match &*self.words[at].text {
                "<" => depth += 1,
                _ if depth == 0 => return,
                ">" => depth -= 1,
                ">>" => depth -= 2,
                "::" | "*" | "&" | "," | "[" | "]" => {}
                _ if self.words[at].class == Class::Other => return,
                _ => {}
            }
            if depth <= 0 {
                if self.words.get(at + 1).is_some_and(|next| next.is("(") || next.is("{")) {
                    self.at = at + 1;
                }
                return;
            }
        }
    }

    /// Reads up to and past the `)`.
    pub fn arguments(&mut self) -> Option<Vec<Operand>> {
        let mut arguments = Vec::new();
        while !self.eat(")") {
            let (start, done) = (self.at, self.out.len());
            let read = self.assignment().filter(|_| matches!(self.peek(), "," | ")"));
            if read.is_none() {
                // A macro from a header may take a type, or anything else.
                self.out.truncate(done);
                self.at = find(&self.words, start, &[",", ")"]);
                self.pass_over(&self.words.clone()[start..self.at], true)?;
                self.words.get(self.at)?;
            }
            arguments.push(read.unwrap_or(Operand::Value(Expr::Unknown(self.since(start)))));
            self.eat(",");
        }
        Some(arguments)
    }
}
