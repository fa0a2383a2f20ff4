//! The symbol table: a stack of scopes.

use crate::code::{Array, Variable};
use crate::translate::Type;
use std::collections::HashMap;

#[derive(Clone, Copy)]
pub enum Symbol {
    Scalar(Type, Variable),
    Array(Type, Array),
}

#[derive(Default)]
pub struct Symbols {
    innermost: HashMap<String, Symbol>,
    outer: Vec<HashMap<String, Symbol>>,
}

impl Symbols {
    pub fn open(&mut self) {
        self.outer.push(std::mem::take(&mut self.innermost));
    }

    pub fn close(&mut self) {
        self.innermost = self.outer.pop().expect("a block opens before it closes");
    }

    /// Whether the name is new to the innermost scope.
    pub fn declare(&mut self, name: &str, symbol: Symbol) -> bool {
        self.innermost.insert(name.into(), symbol).is_none()
    }

    pub fn find(&self, name: &str) -> Option<Symbol> {
        let mut scopes = [&self.innermost].into_iter().chain(self.outer.iter().rev());
        scopes.find_map(|scope| scope.get(name)).copied()
    }
}
