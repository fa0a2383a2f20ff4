//! What a scanner's tokens are to the grammar, and how they get their values.

use crate::diagnostics::{Diagnostic, Span};
use crate::frontend::code::Code;
use crate::grammar::{Fragment, Spec, SymbolId, TypeId};

pub struct Binding {
    /// `None` without a grammar, and for the name of a grammar's `%skip`. [`SymbolId::END`] stops
    /// the lexer, and [`SymbolId::UNDEFINED`] is a lexical error.
    pub symbol: Option<SymbolId>,
    pub value: Value,
}

/// How a token that is returned by name gets its value.
#[derive(Clone, Debug)]
pub enum Value {
    None,
    /// The text itself, or a copy.
    Text,
    FromStr,
    /// The same for `f64`, which has a quicker way.
    Float,
    /// The grammar made it a number only by default, and no action reads it: it may be a keyword.
    UnreadNumber,
    /// The same for a token that has no text.
    Default,
    /// `is_unit` if the block is run only for what it does.
    Block {
        code: Code,
        is_unit: bool,
    },
}

const NUMBERS: [&str; 14] = [
    "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64", "u128",
    "usize",
];

/// How to make a `ty` from text, unless it is plain that nothing can.
pub fn value_of_type(written: &str, bytes: bool) -> Option<Value> {
    const TEXTS: [&str; 6] =
        ["&'inputstr", "String", "Box<str>", "Rc<str>", "Arc<str>", "Cow<'input,str>"];
    const BYTES: [&str; 6] =
        ["&'input[u8]", "Vec<u8>", "Box<[u8]>", "Rc<[u8]>", "Arc<[u8]>", "Cow<'input,[u8]>"];
    const NEVER: [&str; 11] =
        ["&", "(", "[", "*", "Vec<", "Option<", "Box<", "Rc<", "Arc<", "HashMap<", "BTreeMap<"];
    let ty: String = written.split_whitespace().collect();
    let is_standard =
        ["std::", "::std::", "alloc::", "core::"].iter().any(|root| ty.starts_with(root));
    let path = ty.split('<').next().unwrap_or_default().rfind("::").filter(|_| is_standard);
    let ty = &ty[path.map_or(0, |at| at + 2)..];
    match ty {
        "()" => Some(Value::None),
        _ if if bytes { BYTES } else { TEXTS }.contains(&ty) => Some(Value::Text),
        "&'inputstr" if bytes => None,
        _ if NEVER.iter().any(|start| ty.starts_with(start)) => None,
        _ if ty == "f64" => Some(Value::Float),
        _ => Some(Value::FromStr),
    }
}

pub fn no_value(name: &str, ty: &str, span: Span) -> Diagnostic {
    Diagnostic::error(format!("the value of {name} cannot be made from its text"))
        .at(span, format!("its type is `{ty}`"))
        .note("a value is the text for `&'input str`, and otherwise comes by `FromStr`")
}

/// What the rules of a grammar do with its tokens.
pub struct Uses<'a> {
    spec: &'a Spec,
    /// By token: whether a rule holds it.
    pub written: Vec<bool>,
    read: Vec<bool>,
}

impl<'a> Uses<'a> {
    pub fn new(spec: &'a Spec) -> Self {
        let grammar = &spec.grammar;
        let mut written = vec![false; grammar.symbols.len()];
        let mut read = written.clone();
        for rule in grammar.acting_rules() {
            rule.rhs.iter().for_each(|symbol| written[symbol.0 as usize] = true);
            let mut mark = |position: i32| {
                let symbols = rule.context.as_ref().unwrap_or(&rule.rhs);
                if let Some(symbol) =
                    usize::try_from(position - 1).ok().and_then(|at| symbols.get(at))
                {
                    read[symbol.0 as usize] = true;
                }
            };
            let Some(action) = &rule.action else {
                // In a longer rule, or with no types at all, `$$ = $1` often passes on a keyword.
                if rule.rhs.len() == 1 && !spec.implicit_int {
                    mark(1);
                }
                continue;
            };
            for fragment in &action.fragments {
                if let Fragment::Value { position, .. } = fragment {
                    mark(*position);
                }
            }
        }
        Self { spec, written, read }
    }

    /// How `token` gets its value. `text` is what it always matches, if that is known.
    pub fn value(&self, token: SymbolId, text: Option<&str>, bytes: bool) -> Option<Value> {
        let symbol = &self.spec.grammar.symbols[token];
        if symbol.ty == TypeId::UNIT {
            return Some(Value::None);
        }
        let ty = self.spec.types[symbol.ty].trim();
        let is_number = NUMBERS.contains(&ty);
        let is_unread = symbol.tag.is_none() && !self.read[token.0 as usize];
        match value_of_type(ty, bytes) {
            _ if is_unread && is_number => Some(Value::UnreadNumber),
            _ if is_number && text.is_some_and(|text| text.parse::<f64>().is_err()) => None,
            value => value,
        }
    }
}
