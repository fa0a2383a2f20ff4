//! Rust's statements and expressions as a tree. Types, patterns and closures stay mere words.

use super::super::types::Type;
use super::super::words::{Word, after, find, operator};
use crate::frontend::flex::script::Operator;
use std::ops::Range;
use std::rc::Rc;

/// No tree is taller than this, so whatever walks one may recurse.
const MAX_HEIGHT: usize = 150;

/// The standard macros whose arguments are expressions, each of which is evaluated once.
const STANDARD_MACROS: &str =
    "print println eprint eprintln write writeln format vec panic unreachable todo unimplemented";

/// Indices of words.
pub type Words = Range<usize>;
pub type Name = Rc<str>;

pub struct Node {
    pub kind: Kind,
    pub words: Words,
}

pub enum Kind {
    Literal(Name),
    Path(Vec<Name>),
    /// With `-`, `!`, `*`, `&` or `&mut`.
    Unary(&'static str, Box<Node>),
    Binary(Operator, Box<Node>, Box<Node>),
    Assign(Option<Operator>, Box<Node>, Box<Node>),
    Cast(Box<Node>, Option<Type>),
    Field(Box<Node>, Name),
    Method(Box<Node>, Name, Vec<Node>),
    Call(Box<Node>, Vec<Node>),
    Index(Box<Node>, Box<Node>),
    Try(Box<Node>),
    /// `start..end`, and whether it includes its end.
    Range(Box<Node>, Box<Node>, bool),
    /// A tuple, an array, a struct or an open range.
    Parts(Vec<Node>),
    /// One of the [`STANDARD_MACROS`].
    Macro(Name, Vec<Node>),
    /// A closure, or any other macro.
    Unread,
    /// Its label, its statements, and the expression at its end.
    Block(Option<Name>, Vec<Node>, Option<Box<Node>>),
    Let(Let),
    /// A pattern and a value: `let` in a condition.
    Test(Words, Box<Node>),
    Matches(Box<Node>, Words),
    If(Box<Node>, Box<Node>, Option<Box<Node>>),
    Match(Box<Node>, Vec<Arm>),
    /// `loop`, or `while` with its condition.
    Loop(Option<Name>, Option<Box<Node>>, Box<Node>),
    For(Option<Name>, Words, Box<Node>, Box<Node>),
    Break(Option<Name>, Option<Box<Node>>),
    Continue(Option<Name>),
    Return(Option<Box<Node>>),
}

pub struct Let {
    pub pattern: Words,
    /// `None` if the type is one whose values gen does not follow.
    pub ty: Option<Type>,
    pub value: Option<Box<Node>>,
    pub otherwise: Option<Box<Node>>,
}

pub struct Arm {
    pub pattern: Words,
    pub guard: Option<Node>,
    pub body: Node,
}

/// `words` as the inside of a block, if they are Rust.
pub fn parse(words: &[Word]) -> Option<Node> {
    let mut parser = Parser { words, at: 0, depth: 0, heights: Vec::new(), is_in_head: false };
    let kind = parser.statements(None)?;
    parser.node(0, kind).filter(|_| parser.at == words.len())
}

struct Parser<'a> {
    words: &'a [Word],
    at: usize,
    depth: usize,
    /// Where each node that has no parent yet starts, and its height.
    heights: Vec<(usize, usize)>,
    /// A `{` here starts the body of an `if` or the like, and not a struct.
    is_in_head: bool,
}

/// How tightly the operators bind that are not arithmetic.
const ASSIGNMENT: u8 = 1;
const RANGE: u8 = 2;
const AND: u8 = 4;
const CAST: u8 = 12;

/// Unlike in C, the operators on bits bind more tightly than comparisons do.
fn tightness(operator: Operator) -> u8 {
    use Operator::*;
    match operator {
        Or => 3,
        And => AND,
        BitOr => 6,
        BitXor => 7,
        BitAnd => 8,
        ShiftLeft | ShiftRight => 9,
        Add | Subtract => 10,
        Multiply | Divide | Remainder => 11,
        _ => 5,
    }
}

impl Parser<'_> {
    fn text(&self, ahead: usize) -> &str {
        self.words.get(self.at + ahead).map_or("", |word| &word.text)
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.text(0) == text;
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, text: &str) -> Option<()> {
        self.eat(text).then_some(())
    }

    fn take(&mut self) -> Option<Name> {
        self.at += 1;
        self.words.get(self.at - 1).map(|word| word.text.clone())
    }

    /// Passes over words, up to one of `stops` that no bracket holds.
    fn up_to(&mut self, stops: &[&str]) -> Words {
        let start = self.at;
        self.at = find(self.words, start, stops);
        start..self.at
    }

    fn node(&mut self, start: usize, kind: Kind) -> Option<Node> {
        let children = std::iter::from_fn(|| self.heights.pop_if(|child| child.0 >= start));
        let height = 1 + children.map(|child| child.1).max().unwrap_or(0);
        self.heights.push((start, height));
        (height <= MAX_HEIGHT).then_some(Node { kind, words: start..self.at })
    }

    /// Reads one level deeper.
    fn nested<T>(&mut self, is_in_head: bool, read: &dyn Fn(&mut Self) -> Option<T>) -> Option<T> {
        let outer = (self.depth, self.is_in_head);
        (self.depth, self.is_in_head) = (self.depth + 1, is_in_head);
        let result = if self.depth <= MAX_HEIGHT { read(self) } else { None };
        (self.depth, self.is_in_head) = outer;
        result
    }

    fn expression(&mut self) -> Option<Node> {
        self.nested(false, &|this| this.binary(0))
    }

    fn head(&mut self) -> Option<Box<Node>> {
        self.nested(true, &|this| this.binary(0)).map(Box::new)
    }

    /// An expression whose operators bind more tightly than `level`.
    fn operand(&mut self, level: u8) -> Option<Box<Node>> {
        self.nested(self.is_in_head, &|this| this.binary(level)).map(Box::new)
    }

    fn optional_operand(&mut self, level: u8) -> Option<Option<Box<Node>>> {
        match self.text(0) {
            "" | ";" | "," | ")" | "]" | "}" => Some(None),
            "{" if self.is_in_head => Some(None),
            _ => self.operand(level).map(Some),
        }
    }

    fn block(&mut self) -> Option<Box<Node>> {
        let start = self.at;
        self.expect("{")?;
        let kind = self.rest_of_block(None)?;
        self.node(start, kind).map(Box::new)
    }

    fn rest_of_block(&mut self, label: Option<Name>) -> Option<Kind> {
        let kind = self.nested(false, &|this| this.statements(label.clone()))?;
        self.expect("}").map(|()| kind)
    }

    fn statements(&mut self, label: Option<Name>) -> Option<Kind> {
        let (mut statements, mut has_tail) = (Vec::new(), false);
        while !matches!(self.text(0), "" | "}") {
            let start = self.at;
            match (self.text(0), self.text(1)) {
                (";", _) => (self.at, has_tail) = (start + 1, false),
                ("#", "!") => self.at = after(self.words, start + 2),
                ("#", "[") => {
                    self.at = after(self.words, start + 1);
                    if self.words.get(start + 2)?.is("cfg") && !self.is_at_item() {
                        // Whether the statement is there is a condition that is not known.
                        let condition = self.node(start, Kind::Parts(Vec::new()))?;
                        let kind = Kind::If(condition.into(), self.statement()?.0.into(), None);
                        statements.push(self.node(start, kind)?);
                    }
                }
                ("use" | "const" | "static" | "type", next)
                    if self.is_at_item() && next != "fn" =>
                {
                    self.up_to(&[";"]);
                }
                _ if self.is_at_item() => {
                    self.at = after(self.words, find(self.words, start, &["{", ";"]));
                }
                ("let", _) => {
                    let kind = self.binding()?;
                    statements.push(self.node(start, kind)?);
                }
                _ => {
                    let (statement, is_whole) = self.statement()?;
                    (is_whole || matches!(self.text(0), "" | ";" | "}")).then_some(())?;
                    statements.push(statement);
                    has_tail = true;
                }
            }
        }
        let tail = statements.pop_if(|_| has_tail).map(Box::new);
        Some(Kind::Block(label, statements, tail))
    }

    fn is_at_item(&self) -> bool {
        match (self.text(0), self.text(1)) {
            ("const", next) => next != "{",
            (
                "use" | "static" | "type" | "struct" | "enum" | "impl" | "trait" | "macro_rules",
                _,
            ) => true,
            (first, second) => first == "fn" || second == "fn" && first != "{",
        }
    }

    /// An expression at the start of a statement or an arm, and whether a block has ended it.
    fn statement(&mut self) -> Option<(Node, bool)> {
        let is_block = matches!(self.text(0), "{" | "if" | "match" | "loop" | "while" | "for")
            || self.text(0) == "unsafe"
            || self.is_at_label()
            || (self.text(1), self.text(2)) == ("!", "{");
        if !is_block {
            return Some((self.expression()?, false));
        }
        let block = self.primary()?;
        if !matches!(self.text(0), "." | "?") {
            return Some((block, true));
        }
        let left = self.postfix(block)?;
        Some((self.operators(left, 0)?, false))
    }

    fn binding(&mut self) -> Option<Kind> {
        self.expect("let")?;
        let pattern = self.up_to(&[":", "=", ";"]);
        let ty = match self.eat(":").then(|| self.up_to(&["=", ";"])) {
            Some(written) => self.scalar_type(written),
            None => Some(Type::Unknown),
        };
        let value = if self.eat("=") { Some(self.expression()?.into()) } else { None };
        let otherwise = if self.eat("else") { Some(self.block()?) } else { None };
        (self.text(0) == ";").then_some(Kind::Let(Let { pattern, ty, value, otherwise }))
    }

    fn scalar_type(&self, written: Words) -> Option<Type> {
        match self.words.get(written)? {
            [name] => Type::named(&name.text),
            _ => None,
        }
    }

    fn binary(&mut self, level: u8) -> Option<Node> {
        let left = self.unary()?;
        self.operators(left, level)
    }

    fn operators(&mut self, mut left: Node, level: u8) -> Option<Node> {
        loop {
            let (start, mark) = (left.words.start, self.text(0));
            let (binary, compound) = (operator(mark), mark.strip_suffix('=').and_then(operator));
            let binds = match (mark, binary) {
                (_, Some((operator, _))) => tightness(operator),
                ("as", _) => CAST,
                (".." | "..=", _) => RANGE,
                _ if mark == "=" || compound.is_some() => ASSIGNMENT,
                _ => 0,
            };
            if binds <= level {
                return Some(left);
            }
            let mark = self.take()?;
            let kind = match (binds, binary) {
                (_, Some((operator, _))) => {
                    Kind::Binary(operator, left.into(), self.operand(binds)?)
                }
                (CAST, _) => Kind::Cast(left.into(), self.cast_type()?),
                (RANGE, _) => match self.optional_operand(RANGE)? {
                    Some(end) => Kind::Range(left.into(), end, &*mark == "..="),
                    None => Kind::Parts(vec![left]),
                },
                _ => Kind::Assign(compound.map(|it| it.0), left.into(), self.operand(0)?),
            };
            left = self.node(start, kind)?;
        }
    }

    fn cast_type(&mut self) -> Option<Option<Type>> {
        let start = self.at;
        while ["*", "&", "const", "mut", "dyn"].iter().any(|word| self.eat(word)) {}
        if matches!(self.text(0), "[" | "(") {
            self.at = after(self.words, self.at);
        } else {
            self.path()?;
        }
        Some(self.scalar_type(start..self.at))
    }

    fn unary(&mut self) -> Option<Node> {
        let start = self.at;
        let mark = match (self.text(0), self.text(1)) {
            ("&" | "&&", "mut") => "&mut",
            ("&" | "&&", _) => "&",
            ("-", _) => "-",
            ("!", _) => "!",
            ("*", _) => "*",
            _ => return self.primary().and_then(|operand| self.postfix(operand)),
        };
        self.at += 1 + usize::from(mark == "&mut");
        let kind = Kind::Unary(mark, self.operand(CAST)?);
        self.node(start, kind)
    }

    fn postfix(&mut self, mut left: Node) -> Option<Node> {
        loop {
            let start = left.words.start;
            let kind = if self.eat("?") {
                Kind::Try(left.into())
            } else if self.eat("(") {
                Kind::Call(left.into(), self.list(")")?)
            } else if self.eat("[") {
                let index = self.expression()?;
                self.expect("]")?;
                Kind::Index(left.into(), index.into())
            } else if self.eat(".") {
                // A float may end with its point.
                let has_name = self.text(0).starts_with(|c: char| c.is_alphanumeric() || c == '_');
                let name = if has_name { self.take()? } else { "".into() };
                self.type_arguments()?;
                match has_name && self.eat("(") {
                    true => Kind::Method(left.into(), name, self.list(")")?),
                    false => Kind::Field(left.into(), name),
                }
            } else {
                return Some(left);
            };
            left = self.node(start, kind)?;
        }
    }

    /// Reads up to and past `close`. The names of fields and of a macro's arguments are dropped.
    fn list(&mut self, close: &str) -> Option<Vec<Node>> {
        let mut parts = Vec::new();
        while !self.eat(close) {
            self.at += if close == "}" && self.text(1) == ":" { 2 } else { 0 };
            parts.push(self.expression()?);
            (self.eat(",") || close == "]" && self.eat(";") || self.text(0) == close)
                .then_some(())?;
        }
        Some(parts)
    }

    fn path(&mut self) -> Option<Vec<Name>> {
        let mut segments = Vec::new();
        self.eat("::");
        loop {
            let is_name = self.text(0).starts_with(|c: char| c.is_alphabetic() || c == '_');
            segments.push(self.take().filter(|_| is_name)?);
            self.type_arguments()?;
            if !self.eat("::") {
                return Some(segments);
            }
        }
    }

    /// Passes over `::<T>`.
    fn type_arguments(&mut self) -> Option<()> {
        if self.text(0) == "::" && self.text(1) == "<" {
            self.at += 1;
            self.angles()?;
        }
        Some(())
    }

    fn angles(&mut self) -> Option<()> {
        let mut depth = 0;
        loop {
            let word = self.take()?;
            match &*word {
                "<" | "<<" => depth += word.len(),
                ">" | ">>" => depth = depth.checked_sub(word.len())?,
                _ => {}
            }
            if depth == 0 {
                return Some(());
            }
        }
    }

    fn is_at_label(&self) -> bool {
        self.text(0).starts_with('\'') && !self.text(0).ends_with('\'')
    }

    fn label(&mut self) -> Option<Name> {
        if self.is_at_label() { self.take() } else { None }
    }

    fn primary(&mut self) -> Option<Node> {
        let (start, label) = (self.at, self.label());
        if label.is_some() {
            self.expect(":")?;
        }
        let word = self.take()?;
        let kind = match &*word {
            "{" => self.rest_of_block(label)?,
            "unsafe" | "const" => self.block()?.kind,
            "if" => self.rest_of_if()?,
            "match" => self.rest_of_match()?,
            "loop" => Kind::Loop(label, None, self.block()?),
            "while" => Kind::Loop(label, Some(self.head()?), self.block()?),
            "for" => {
                let pattern = self.up_to(&["in"]);
                self.expect("in")?;
                Kind::For(label, pattern, self.head()?, self.block()?)
            }
            "let" if self.is_in_head => {
                let pattern = self.up_to(&["="]);
                self.expect("=")?;
                Kind::Test(pattern, self.operand(AND)?)
            }
            "break" => Kind::Break(self.label(), self.optional_operand(0)?),
            "continue" => Kind::Continue(self.label()),
            "return" => Kind::Return(self.optional_operand(0)?),
            ".." | "..=" => {
                Kind::Parts(Vec::from_iter(self.optional_operand(RANGE)?.map(|end| *end)))
            }
            "move" | "|" | "||" => self.rest_of_closure(&word)?,
            "[" => Kind::Parts(self.list("]")?),
            "(" => {
                let mut parts = self.list(")")?;
                let is_tuple = parts.len() != 1 || self.words[self.at - 2].is(",");
                parts.pop_if(|_| !is_tuple).map_or(Kind::Parts(parts), |inner| inner.kind)
            }
            "<" => {
                self.at = start;
                self.angles()?;
                self.path().map(|_| Kind::Parts(Vec::new()))?
            }
            // lex's `BEGIN` needs no parentheses.
            "BEGIN" if self.text(0) != "(" => {
                let callee = self.node(start, Kind::Path(vec![word]))?;
                Kind::Call(callee.into(), vec![*self.operand(CAST)?])
            }
            "true" | "false" => Kind::Literal(word),
            _ if word.starts_with(|c: char| c.is_ascii_digit()) || word.contains(['"', '\'']) => {
                Kind::Literal(word)
            }
            _ => {
                self.at -= 1;
                self.named()?
            }
        };
        self.node(start, kind)
    }

    fn rest_of_if(&mut self) -> Option<Kind> {
        let (condition, then) = (self.head()?, self.block()?);
        let otherwise = match self.eat("else") {
            true if self.text(0) == "if" => Some(self.nested(false, &Self::primary)?.into()),
            true => Some(self.block()?),
            false => None,
        };
        Some(Kind::If(condition, then, otherwise))
    }

    fn rest_of_match(&mut self) -> Option<Kind> {
        let (value, mut arms) = (self.head()?, Vec::new());
        self.expect("{")?;
        while !self.eat("}") {
            let pattern = self.up_to(&["if", "=>"]);
            let guard = if self.eat("if") { Some(*self.head()?) } else { None };
            self.expect("=>")?;
            let (body, is_whole) = self.nested(false, &Self::statement)?;
            (self.eat(",") || is_whole || self.text(0) == "}").then_some(())?;
            arms.push(Arm { pattern, guard, body });
        }
        Some(Kind::Match(value, arms))
    }

    fn rest_of_closure(&mut self, first: &str) -> Option<Kind> {
        if first == "|" || first == "move" && !self.eat("||") && self.eat("|") {
            self.up_to(&["|"]);
            self.expect("|")?;
        }
        if self.eat("->") {
            self.up_to(&["{"]);
        }
        self.operand(0).map(|_| Kind::Unread)
    }

    /// A path, and the macro call or the struct that it may start.
    fn named(&mut self) -> Option<Kind> {
        let path = self.path()?;
        if !self.is_in_head && self.eat("{") {
            let callee = Node { kind: Kind::Path(path), words: self.at..self.at };
            return Some(Kind::Call(callee.into(), self.list("}")?));
        }
        if self.text(0) != "!" || !matches!(self.text(1), "(" | "[" | "{") {
            return Some(Kind::Path(path));
        }
        let (name, end) = (path.last()?.clone(), after(self.words, self.at + 1));
        let close = self.words[end - 1].text.clone();
        self.at += 2;
        let kind = if &*name == "matches" {
            let value = self.expression()?;
            self.expect(",")?;
            let pattern = self.up_to(&["if", ",", &close]);
            (self.text(0) != "if").then(|| Kind::Matches(value.into(), pattern))
        } else if STANDARD_MACROS.split(' ').any(|known| *known == *name) {
            Some(Kind::Macro(name, self.list(&close)?))
        } else {
            None
        };
        self.at = end;
        Some(kind.unwrap_or(Kind::Unread))
    }
}
