//! What the names in an action stand for: variables, constants, tables and tokens.

use super::items::Declarator;
use super::types::Type;
use super::words::{Class, Word, constant, inside, split, unquoted};
use super::{Translator, Variable};
use crate::diagnostics::Span;
use crate::frontend::flex::script::{Expr, Operator, REGION, Statement, VariableId};
use crate::frontend::flex::spelling::{is_capitalized, is_identifier};
use crate::frontend::flex::{FIRST_CODE, TokenId};
use std::rc::Rc;

/// An expression that may yet be assigned to, called or returned.
#[derive(Clone)]
pub enum Operand {
    Value(Expr),
    Local(VariableId),
    /// A name that no block declares, or a path from one, such as `yyextra->depth`.
    Path(Rc<str>, Span),
    /// A number that has a name or is written as one; it may be a token's.
    Constant(i64, Word),
    Token(TokenId),
    /// What a pointer points to.
    Element(Expr),
    /// The result of a function or macro that the file does not define.
    Foreign {
        name: Rc<str>,
        span: Span,
        /// The one token among its arguments.
        token: Option<TokenId>,
        takes_condition: bool,
    },
}

impl Translator<'_, '_> {
    pub fn variable(&mut self, name: &str, span: Span, is_local: bool) -> VariableId {
        let name = name.into();
        let (is_declared, is_shared, is_unknown) = (is_local, !is_local, false);
        self.variables.push(Variable {
            name,
            span,
            initial: 0,
            is_local,
            is_declared,
            is_shared,
            is_unknown,
            ty: Type::Unknown,
        })
    }

    /// A new variable that holds `value`.
    pub fn temporary(&mut self, value: Expr) -> VariableId {
        let variable = self.variable("", Span::NOWHERE, true);
        self.out.push(Statement::Assign(variable, value));
        variable
    }

    pub fn global(&mut self, path: &Rc<str>, span: Span) -> VariableId {
        if let Some(&variable) = self.globals.get(path) {
            return variable;
        }
        let variable = self.variable(path, span, false);
        // Library functions and flex itself set these.
        let root = path.split('.').next().unwrap_or_default();
        self.variables[variable].is_unknown = matches!(
            root,
            "errno" | "yylval" | "yylloc" | "yylineno" | "yyin" | "yytext" | "yyleng"
        );
        self.globals.insert(path.clone(), variable);
        variable
    }

    pub fn local(&self, name: &str) -> Option<&Operand> {
        let found = self.locals[self.frame.first_local..].iter().rfind(|local| *local.0 == *name);
        found.map(|local| &local.1)
    }

    /// Declares a variable that keeps its value between actions.
    pub fn declare_static(&mut self, declarator: &Declarator) -> Operand {
        let Declarator { name, initial, .. } = declarator;
        if let Some(known) = self.statics.get(&name.span) {
            return known.clone();
        }
        let table =
            initial.as_ref().filter(|_| declarator.is_array).and_then(|words| self.table(words));
        let first = initial.as_ref().map_or(Some(0), |words| self.initial_value(words));
        let variable = self.variable(&name.text, name.span, false);
        let new = &mut self.variables[variable];
        (new.initial, new.is_declared, new.is_shared) = (table.or(first).unwrap_or(0), true, false);
        new.is_unknown = table.is_none() && (first.is_none() || !declarator.is_scalar);
        self.statics.insert(name.span, Operand::Local(variable));
        Operand::Local(variable)
    }

    pub fn initial_value(&mut self, words: &[Word]) -> Option<i64> {
        match words {
            [word] if word.class == Class::String => Some(self.string(unquoted(&word.text))),
            [word] if word.class != Class::Other => {
                let operand = self.named(word);
                match self.token_or_value(operand) {
                    Expr::Number(value) => Some(value),
                    _ => None,
                }
            }
            _ => constant(words, &|name| self.items.constants.get(name).copied()),
        }
    }

    /// The address of a table that holds strings. Such a table is assumed never to be written to.
    /// Each field gets a region of memory of its own, so that adding 1 to a pointer moves it to the
    /// next row.
    fn table(&mut self, words: &[Word]) -> Option<i64> {
        const MAX_FIELDS: usize = 16;
        words.iter().find(|word| word.class == Class::String)?;
        if words.len() == 1 {
            return self.initial_value(words);
        }
        let rows = split(inside(words, 0));
        let mut columns = Vec::new();
        for (row, words) in rows.iter().enumerate() {
            let cells = if words.first()?.is("{") { split(inside(words, 0)) } else { vec![*words] };
            for (column, cell) in cells.into_iter().enumerate().take(MAX_FIELDS) {
                if column == columns.len() {
                    columns.push(vec![0; rows.len()]);
                }
                columns[column][row] = self.initial_value(cell)?;
            }
        }
        let constants = &mut self.reader.lexicon.memory.constants;
        let address = (constants.len() as i64 + 2) * REGION;
        constants.extend(columns);
        self.table_lengths.insert(address, rows.len());
        Some(address)
    }

    pub fn string(&mut self, bytes: Vec<i64>) -> i64 {
        let constants = &mut self.reader.lexicon.memory.constants;
        *self.strings.entry(bytes).or_insert_with_key(|bytes| {
            constants.push(bytes.clone());
            (constants.len() as i64 + 1) * REGION
        })
    }

    /// What a name or a number means here.
    pub fn named(&mut self, word: &Word) -> Operand {
        let (name, span) = (&*word.text, word.span);
        let state = |operator| Operand::Value(Expr::Apply(operator, Vec::new()));
        if let Some(local) = self.local(name) {
            return local.clone();
        }
        if let Some(condition) = self.reader.condition_numbers.get(name) {
            return Operand::Constant(condition.0.into(), word.clone());
        }
        let value = match name {
            "yytext" if self.text_is_changed => {
                return Operand::Value(Expr::Unknown(span));
            }
            "yytext" => REGION,
            "yyleng" => return state(Operator::Length),
            "YY_START" | "YYSTATE" => return state(Operator::Condition),
            "NULL" | "nullptr" | "YY_NULL" | "false" => 0,
            "true" => 1,
            "EOF" => -1,
            "YY_CURRENT_BUFFER" if self.has_closed_input => 0,
            _ if is_identifier(name)
                && self.reader.is_known_token(name)
                && self.reader.context.grammar.is_some() =>
            {
                return Operand::Token(self.reader.token(name, span));
            }
            _ => {
                let number = if let Class::Number(value) = word.class { Some(value) } else { None };
                return match number.or_else(|| self.items.constants.get(name).copied()) {
                    Some(value) => Operand::Constant(value, word.clone()),
                    None => Operand::Path(word.text.clone(), span),
                };
            }
        };
        Operand::Value(Expr::Number(value))
    }

    pub fn value(&mut self, operand: Operand) -> Expr {
        match operand {
            Operand::Value(value) => value,
            Operand::Local(variable) => Expr::Variable(variable),
            Operand::Path(name, span)
                if self.is_undeclared(&name) && self.reader.is_known_token(&name) =>
            {
                self.token_or_value(Operand::Path(name, span))
            }
            Operand::Path(path, span) => Expr::Variable(self.global(&path, span)),
            Operand::Constant(value, _) => Expr::Number(value),
            Operand::Token(token) => Expr::Number(self.reader.lexicon.tokens[token].code),
            Operand::Element(address) => Expr::Apply(Operator::Load, vec![address]),
            Operand::Foreign { span, .. } => Expr::Unknown(span),
        }
    }

    /// The value of what is stored or passed on, and so may be returned later. Without a grammar,
    /// a name in capitals that the file does not declare is then taken for a token.
    pub fn token_or_value(&mut self, operand: Operand) -> Expr {
        let may_be_token = self.reader.context.grammar.is_none()
            && match &operand {
                Operand::Path(name, _) => is_in_capitals(name) || self.reader.is_known_token(name),
                Operand::Constant(value, word) => *value > 0xff && is_capitalized(&word.text),
                _ => false,
            };
        let token = may_be_token.then(|| self.token(&operand)).flatten();
        self.value(token.map_or(operand, Operand::Token))
    }

    /// The token that `operand` is, where one is expected.
    pub fn token(&mut self, operand: &Operand) -> Option<TokenId> {
        let has_grammar = self.reader.context.grammar.is_some();
        match operand {
            Operand::Token(token) => Some(*token),
            Operand::Constant(_, word) if word.text.starts_with('\'') => {
                self.reader.character(&word.text, word.span)
            }
            // It is a start condition's name too.
            Operand::Constant(_, word)
                if has_grammar
                    && word.class == Class::Name
                    && self.reader.is_known_token(&word.text) =>
            {
                Some(self.reader.token(&word.text, word.span))
            }
            &Operand::Constant(value @ 1..FIRST_CODE, ref word) => {
                let name = if has_grammar { value.to_string().into() } else { word.text.clone() };
                let token = self.reader.token(&name, word.span);
                self.reader.lexicon.tokens[token].code = value;
                Some(token)
            }
            Operand::Path(name, span) if self.is_undeclared(name) && !name.contains('.') => {
                // In the action itself, an unknown capitalized name is taken for a mistyped token,
                // which is an error. Elsewhere it may be a constant from a header.
                let is_meant =
                    is_capitalized(name) && self.action.range().contains(&(span.start as usize));
                (is_meant || !has_grammar).then(|| self.reader.token(name, *span))
            }
            _ => None,
        }
    }

    pub fn is_undeclared(&self, name: &str) -> bool {
        self.globals.get(name).is_none_or(|&variable| !self.variables[variable].is_declared)
            && !self.assigned.contains(name)
    }

    pub fn assign(&mut self, target: Operand, value: Expr) -> Operand {
        let variable = match target {
            Operand::Local(variable) => variable,
            Operand::Path(path, span) => {
                self.assigned.insert(path.clone());
                self.global(&path, span)
            }
            Operand::Element(address) => {
                self.text_is_changed |= address.any(&mut |part| *part == Expr::Number(REGION));
                self.forget(&address);
                return Operand::Value(value);
            }
            _ => return Operand::Value(value),
        };
        self.out.push(Statement::Assign(variable, value));
        Operand::Local(variable)
    }

    /// What is written through `address` is not followed, so neither is the pointer.
    fn forget(&mut self, address: &Expr) {
        match address {
            Expr::Variable(pointer) => self.variables[*pointer].is_unknown = true,
            Expr::Apply(_, parts) => parts.iter().take(1).for_each(|base| self.forget(base)),
            _ => {}
        }
    }

    /// Code that is not followed may change `operand`.
    pub fn escape(&mut self, operand: &Operand) {
        let variable = match operand {
            Operand::Local(variable) => *variable,
            Operand::Path(path, span) => self.global(path, *span),
            _ => return,
        };
        self.variables[variable].is_unknown = true;
    }

    /// `words` are not followed, so each variable that they name may change.
    pub fn escape_all(&mut self, words: &[Word]) {
        let mut path = String::new();
        for (at, word) in words.iter().enumerate().filter(|(_, word)| word.class == Class::Name) {
            let is_member =
                at > 0 && matches!(&*words[at - 1].text, "." | "->") && path.len() < 200;
            path = if is_member { format!("{path}.{}", word.text) } else { word.text.to_string() };
            let operand = self.local(&path).cloned();
            self.escape(&operand.unwrap_or(Operand::Path(path.as_str().into(), word.span)));
        }
    }
}

pub fn is_in_capitals(name: &str) -> bool {
    is_capitalized(name) && !name.contains(|c: char| c.is_lowercase() || c == '.')
}
