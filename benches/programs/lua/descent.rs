//! Lua by recursive descent, as one would write it by hand: one token of lookahead, precedence
//! climbing, and no recovery. It has the lexer and builds the tree of grammars/lua.y.

#![allow(dead_code)]

mod parser;
mod runner;
use parser::*;
use TokenKind as K;

fn main() {
    runner::for_each_text(|text| assert_eq!(by_hand(text).unwrap(), parse(text).unwrap()));
    runner::time_verdicts(|text| std::hint::black_box(by_hand(text)).is_ok());
}

fn by_hand(text: &str) -> Parsed<Block<'_>> {
    let mut parser = Descent { lexer: Lexer::new(text), kind: K::EndOfInput, text: "", span: Span::default(), end: 0, depth: 0 };
    parser.advance()?;
    let block = parser.block()?;
    parser.expect(K::EndOfInput)?;
    Ok(block)
}

/// The error is the offset of the token that does not fit.
type Parsed<T> = Result<T, usize>;

struct Descent<'a> {
    lexer: Lexer<'a>,
    /// The next token.
    kind: K,
    text: &'a str,
    span: Span,
    /// Where the token before it ends.
    end: usize,
    depth: usize,
}

const MAX_DEPTH: usize = 200;
const UNARY_POWER: u8 = 12;

impl<'a> Descent<'a> {
    fn advance(&mut self) -> Parsed<()> {
        self.end = self.span.end;
        match self.lexer.next_token() {
            Some((Ok(token), range)) => {
                if let Token::NAME(text) | Token::NUMBER(text) | Token::STRING(text) = token {
                    self.text = text;
                }
                (self.kind, self.span) = (token.kind(), range.into());
            }
            Some((Err(_), range)) => return Err(range.start),
            None => self.kind = K::EndOfInput,
        }
        Ok(())
    }

    fn eat(&mut self, kind: K) -> Parsed<bool> {
        let is_next = self.kind == kind;
        if is_next {
            self.advance()?;
        }
        Ok(is_next)
    }

    fn expect(&mut self, kind: K) -> Parsed<()> {
        if self.eat(kind)? { Ok(()) } else { Err(self.span.start) }
    }

    fn since<T>(&self, start: usize, node: T) -> Spanned<T> {
        Spanned { node, span: Span { start, end: self.end } }
    }

    fn nest(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH { Err(self.span.start) } else { Ok(()) }
    }

    fn list<T>(&mut self, first: T, separator: K, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::with_capacity(4);
        items.push(first);
        while self.eat(separator)? {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn name(&mut self) -> Parsed<Name<'a>> {
        let name = Spanned { node: self.text, span: self.span };
        self.expect(K::NAME)?;
        Ok(name)
    }

    fn ends_block(&self) -> bool {
        matches!(self.kind, K::END | K::ELSE | K::ELSEIF | K::UNTIL | K::EndOfInput)
    }

    fn block(&mut self) -> Parsed<Block<'a>> {
        self.nest()?;
        let mut block = Vec::new();
        while !self.ends_block() {
            let start = self.span.start;
            if self.eat(K::RETURN)? {
                let is_bare = self.ends_block() || self.kind == K::Semicolon;
                let values = if is_bare { Vec::new() } else { self.expressions()? };
                self.eat(K::Semicolon)?;
                block.push(self.since(start, StatKind::Return(values)));
                break;
            }
            let statement = self.statement()?;
            block.push(self.since(start, statement));
        }
        self.depth -= 1;
        Ok(block)
    }

    fn body(&mut self) -> Parsed<Block<'a>> {
        self.expect(K::DO)?;
        let block = self.block()?;
        self.expect(K::END)?;
        Ok(block)
    }

    fn statement(&mut self) -> Parsed<StatKind<'a>> {
        let kind = self.kind;
        match kind {
            K::NAME | K::LParen => return self.assignment_or_call(),
            K::DO => return Ok(StatKind::Do(self.body()?)),
            _ => self.advance()?,
        }
        Ok(match kind {
            K::Semicolon => StatKind::Empty,
            K::BREAK => StatKind::Break,
            K::GOTO => StatKind::Goto(self.name()?),
            K::DOUBLE_COLON => {
                let name = self.name()?;
                self.expect(K::DOUBLE_COLON)?;
                StatKind::Label(name)
            }
            K::WHILE => StatKind::While { condition: Box::new(self.expression()?), body: self.body()? },
            K::REPEAT => {
                let body = self.block()?;
                self.expect(K::UNTIL)?;
                StatKind::Repeat { body, condition: Box::new(self.expression()?) }
            }
            K::IF => {
                let first = self.branch()?;
                let branches = self.list(first, K::ELSEIF, Self::branch)?;
                let otherwise = if self.eat(K::ELSE)? { Some(self.block()?) } else { None };
                self.expect(K::END)?;
                StatKind::If { branches, otherwise }
            }
            K::FOR => self.for_loop()?,
            K::FUNCTION => {
                let first = self.name()?;
                let path = self.list(first, K::Dot, Self::name)?;
                let method = if self.eat(K::Colon)? { Some(self.name()?) } else { None };
                StatKind::Function { name: Box::new(FunctionName { path, method }), function: self.function()? }
            }
            K::LOCAL if self.eat(K::FUNCTION)? => {
                StatKind::LocalFunction { name: self.name()?, function: self.function()? }
            }
            K::LOCAL => {
                let first = self.local()?;
                let names = self.list(first, K::Comma, Self::local)?;
                let values = if self.eat(K::Equals)? { self.expressions()? } else { Vec::new() };
                StatKind::Local { names, values }
            }
            _ => return Err(self.end),
        })
    }

    fn assignment_or_call(&mut self) -> Parsed<StatKind<'a>> {
        let first = self.suffixed()?;
        if let ExprKind::Call(call) = first.node {
            return Ok(StatKind::Call(call));
        }
        let targets = self.list(first, K::Comma, Self::suffixed)?;
        let is_place = |it: &Expr| matches!(it.node, ExprKind::Name(_) | ExprKind::Index(..) | ExprKind::Member(..));
        if !targets.iter().all(is_place) {
            return Err(self.span.start);
        }
        self.expect(K::Equals)?;
        Ok(StatKind::Assign { targets, values: self.expressions()? })
    }

    fn branch(&mut self) -> Parsed<(Expr<'a>, Block<'a>)> {
        let condition = self.expression()?;
        self.expect(K::THEN)?;
        Ok((condition, self.block()?))
    }

    fn for_loop(&mut self) -> Parsed<StatKind<'a>> {
        let name = self.name()?;
        if self.eat(K::Equals)? {
            let start = self.expression()?;
            self.expect(K::Comma)?;
            let limit = self.expression()?;
            let step = if self.eat(K::Comma)? { Some(self.expression()?) } else { None };
            return Ok(StatKind::NumericFor(Box::new(NumericFor { name, start, limit, step, body: self.body()? })));
        }
        let names = self.list(name, K::Comma, Self::name)?;
        self.expect(K::IN)?;
        Ok(StatKind::GenericFor(Box::new(GenericFor { names, values: self.expressions()?, body: self.body()? })))
    }

    fn local(&mut self) -> Parsed<Local<'a>> {
        let (name, mut attribute) = (self.name()?, None);
        if self.eat(K::Less)? {
            attribute = Some(self.name()?);
            self.expect(K::Greater)?;
        }
        Ok(Local { name, attribute })
    }

    fn function(&mut self) -> Parsed<Box<Function<'a>>> {
        self.expect(K::LParen)?;
        let (mut parameters, mut has_varargs) = (Vec::new(), false);
        while self.kind != K::RParen || !parameters.is_empty() {
            has_varargs = self.eat(K::ELLIPSIS)?;
            if !has_varargs {
                parameters.push(self.name()?);
            }
            if has_varargs || !self.eat(K::Comma)? {
                break;
            }
        }
        self.expect(K::RParen)?;
        let body = self.block()?;
        self.expect(K::END)?;
        Ok(Box::new(Function { parameters, has_varargs, body }))
    }

    fn expressions(&mut self) -> Parsed<Vec<Expr<'a>>> {
        let first = self.expression()?;
        self.list(first, K::Comma, Self::expression)
    }

    fn expression(&mut self) -> Parsed<Expr<'a>> {
        self.tighter_than(0)
    }

    fn tighter_than(&mut self, limit: u8) -> Parsed<Expr<'a>> {
        self.nest()?;
        let operand = self.operand()?;
        let expression = self.operators(operand, limit);
        self.depth -= 1;
        expression
    }

    fn operators(&mut self, mut left: Expr<'a>, limit: u8) -> Parsed<Expr<'a>> {
        while let Some((operator, _, right_power)) = binary(self.kind).filter(|it| it.1 > limit) {
            self.advance()?;
            let (start, right) = (left.span.start, self.tighter_than(right_power)?);
            left = self.since(start, ExprKind::Binary(operator, Box::new((left, right))));
        }
        Ok(left)
    }

    fn operand(&mut self) -> Parsed<Expr<'a>> {
        let (start, text, kind) = (self.span.start, self.text, self.kind);
        match kind {
            K::NAME | K::LParen => return self.suffixed(),
            K::LBrace => return self.table(),
            _ => self.advance()?,
        }
        let mut unary = |operator| Ok::<_, usize>(ExprKind::Unary(operator, Box::new(self.tighter_than(UNARY_POWER)?)));
        let node = match kind {
            K::NIL => ExprKind::Nil,
            K::TRUE | K::FALSE => ExprKind::Bool(kind == K::TRUE),
            K::NUMBER => ExprKind::Number(text),
            K::STRING => ExprKind::String(text),
            K::ELLIPSIS => ExprKind::Varargs,
            K::NOT => unary(Unary::Not)?,
            K::Hash => unary(Unary::Length)?,
            K::Minus => unary(Unary::Negate)?,
            K::Tilde => unary(Unary::BitNot)?,
            K::FUNCTION => ExprKind::Function(self.function()?),
            _ => return Err(start),
        };
        Ok(self.since(start, node))
    }

    fn suffixed(&mut self) -> Parsed<Expr<'a>> {
        let start = self.span.start;
        let head = match self.eat(K::LParen)? {
            true => {
                let inner = self.expression()?;
                self.expect(K::RParen)?;
                ExprKind::Parenthesized(Box::new(inner))
            }
            false => ExprKind::Name(self.name()?.node),
        };
        self.suffixes(self.since(start, head))
    }

    fn suffixes(&mut self, mut head: Expr<'a>) -> Parsed<Expr<'a>> {
        let start = head.span.start;
        loop {
            let node = match self.kind {
                K::Dot => {
                    self.advance()?;
                    ExprKind::Member(Box::new(head), self.name()?)
                }
                K::LBracket => {
                    self.advance()?;
                    let index = self.expression()?;
                    self.expect(K::RBracket)?;
                    ExprKind::Index(Box::new(head), Box::new(index))
                }
                K::Colon | K::LParen | K::LBrace | K::STRING => {
                    let method = if self.eat(K::Colon)? { Some(self.name()?) } else { None };
                    ExprKind::Call(Box::new(Call { callee: head, method, arguments: self.arguments()? }))
                }
                _ => return Ok(head),
            };
            head = self.since(start, node);
        }
    }

    fn arguments(&mut self) -> Parsed<Vec<Expr<'a>>> {
        match self.kind {
            K::LBrace | K::STRING => Ok(vec![self.operand()?]),
            _ => {
                self.expect(K::LParen)?;
                let arguments = if self.kind == K::RParen { Vec::new() } else { self.expressions()? };
                self.expect(K::RParen)?;
                Ok(arguments)
            }
        }
    }

    fn table(&mut self) -> Parsed<Expr<'a>> {
        let (start, mut fields) = (self.span.start, Vec::new());
        self.advance()?;
        while self.kind != K::RBrace {
            fields.push(self.field()?);
            if !self.eat(K::Comma)? && !self.eat(K::Semicolon)? {
                break;
            }
        }
        self.expect(K::RBrace)?;
        Ok(self.since(start, ExprKind::Table(fields)))
    }

    fn field(&mut self) -> Parsed<Field<'a>> {
        if self.eat(K::LBracket)? {
            let key = self.expression()?;
            self.expect(K::RBracket)?;
            self.expect(K::Equals)?;
            return Ok(Field::Keyed(key, self.expression()?));
        }
        if self.kind != K::NAME {
            return Ok(Field::Positional(self.expression()?));
        }
        let name = self.name()?;
        if self.eat(K::Equals)? {
            return Ok(Field::Named(name, self.expression()?));
        }
        let head = self.suffixes(Spanned { node: ExprKind::Name(name.node), span: name.span })?;
        Ok(Field::Positional(self.operators(head, 0)?))
    }
}

/// The operator, with how tightly it binds to its left and to its right.
fn binary(kind: K) -> Option<(Binary, u8, u8)> {
    Some(match kind {
        K::OR => (Binary::Or, 1, 1),
        K::AND => (Binary::And, 2, 2),
        K::Less => (Binary::Less, 3, 3),
        K::Greater => (Binary::Greater, 3, 3),
        K::AT_MOST => (Binary::AtMost, 3, 3),
        K::AT_LEAST => (Binary::AtLeast, 3, 3),
        K::UNEQUAL => (Binary::Unequal, 3, 3),
        K::EQUAL => (Binary::Equal, 3, 3),
        K::Pipe => (Binary::BitOr, 4, 4),
        K::Tilde => (Binary::BitXor, 5, 5),
        K::Amp => (Binary::BitAnd, 6, 6),
        K::SHIFT_LEFT => (Binary::ShiftLeft, 7, 7),
        K::SHIFT_RIGHT => (Binary::ShiftRight, 7, 7),
        K::CONCATENATE => (Binary::Concatenate, 9, 8),
        K::Plus => (Binary::Add, 10, 10),
        K::Minus => (Binary::Subtract, 10, 10),
        K::Star => (Binary::Multiply, 11, 11),
        K::Slash => (Binary::Divide, 11, 11),
        K::FLOOR_DIVIDE => (Binary::FloorDivide, 11, 11),
        K::Percent => (Binary::Modulo, 11, 11),
        K::Caret => (Binary::Power, 14, 13),
        _ => return None,
    })
}
