//! A grammar in a form from which each generator's own can be written.
//!
//! It is read from the plain part of yacc's notation, with blanks around every word. An action is
//! an expression that means the same in Rust and in C.

use crate::Result;
use crate::random::Random;
use std::collections::BTreeMap;

#[derive(Clone, Default)]
pub struct Grammar {
    /// Numbered from 1. A character such as `'+'` is named `CHAR_2B`.
    pub tokens: Vec<String>,
    /// The lines of `%left` and its kin.
    pub precedence: Vec<String>,
    /// The type of each symbol that has a value.
    pub types: BTreeMap<String, String>,
    pub start: String,
    pub rules: Vec<Rule>,
}

#[derive(Clone, Default)]
pub struct Rule {
    pub lhs: String,
    pub rhs: Vec<String>,
    /// `%prec` and the like, which follow the symbols.
    pub directives: Vec<String>,
    pub action: Option<String>,
}

impl Grammar {
    pub fn read(text: &str) -> Result<Self> {
        let (declarations, rules) = text.split_once("%%").ok_or("a grammar without `%%`")?;
        let mut grammar = Self::default();
        for line in declarations.lines().filter(|line| line.starts_with('%')) {
            grammar.declare(line);
        }
        let mut words = rules.split_whitespace();
        let mut rule = Rule::default();
        while let Some(word) = words.next() {
            match word {
                ":" => rule.lhs = rule.rhs.pop().ok_or("a rule without a name")?,
                "|" | ";" => {
                    let next = Rule { lhs: rule.lhs.clone(), ..Rule::default() };
                    grammar.rules.push(std::mem::replace(&mut rule, next));
                }
                "{" => {
                    let code = Vec::from_iter(words.by_ref().take_while(|&word| word != "}"));
                    rule.action = Some(code.join(" "));
                }
                "%empty" => {}
                _ if word.starts_with('%') => {
                    let argument = words.next().ok_or("a directive without its argument")?;
                    rule.directives.push(format!("{word} {}", grammar.symbol(argument)));
                }
                _ => rule.rhs.push(grammar.symbol(word)),
            }
        }
        Ok(grammar)
    }

    /// Gives every symbol a `u64`, and makes each rule add up its values and a constant of its own.
    /// A rule of one symbol gets no action if it is to `pass_through`.
    pub fn summing(mut self, pass_through: bool) -> Self {
        let symbols = self.tokens.iter().chain(self.rules.iter().map(|rule| &rule.lhs));
        self.types = symbols.map(|symbol| (symbol.clone(), "u64".into())).collect();
        let mut random = Random::default();
        for rule in &mut self.rules {
            let values: String = (1..=rule.rhs.len()).map(|place| format!("${place} + ")).collect();
            let sum = format!("{values}{}", random.below(1 << 31));
            rule.action = (rule.rhs.len() != 1 || !pass_through).then_some(sum);
        }
        self
    }

    /// So many copies of the rules, each behind a token of its own. The automaton grows in step.
    pub fn repeated(&self, copies: usize) -> Self {
        let mut all =
            Self { tokens: self.tokens.clone(), start: "start".into(), ..Self::default() };
        for copy in 0..copies {
            all.tokens.push(format!("COPY_{copy}"));
            let rhs = vec![format!("COPY_{copy}"), format!("{}_{copy}", self.start)];
            all.rules.push(Rule { lhs: all.start.clone(), rhs, ..Rule::default() });
        }
        for copy in 0..copies {
            let rename = |name: &String| match self.tokens.contains(name) {
                true => name.clone(),
                false => format!("{name}_{copy}"),
            };
            all.rules.extend(self.rules.iter().map(|rule| Rule {
                lhs: rename(&rule.lhs),
                rhs: rule.rhs.iter().map(rename).collect(),
                ..rule.clone()
            }));
        }
        all
    }

    /// The number of a token, given by its name or as a bare character.
    pub fn number(&self, word: &str) -> Result<u16> {
        let name = match word.as_bytes() {
            [byte] => character(*byte),
            _ => word.into(),
        };
        let index = self.tokens.iter().position(|token| *token == name);
        Ok(index.ok_or_else(|| format!("the grammar has no token `{word}`"))? as u16 + 1)
    }

    /// The token with this number: its name, or its bare character.
    pub fn word(&self, number: u16) -> String {
        let name = &self.tokens[usize::from(number) - 1];
        let byte = name.strip_prefix("CHAR_").and_then(|code| u8::from_str_radix(code, 16).ok());
        byte.map_or_else(|| name.clone(), |byte| char::from(byte).into())
    }

    /// The rules, in one slice for each nonterminal.
    pub fn nonterminals(&self) -> impl Iterator<Item = &[Rule]> {
        self.rules.chunk_by(|a, b| a.lhs == b.lhs)
    }

    /// The declarations of symbols, in yacc's notation.
    pub fn declarations(&self) -> String {
        let declare = |directive: &str, name: &String| match self.types.get(name) {
            Some(ty) => format!("{directive} <{ty}> {name}"),
            None => format!("{directive} {name}"),
        };
        let tokens = self.tokens.iter().map(|name| declare("%token", name));
        let types = self.nonterminals().map(|rules| declare("%type", &rules[0].lhs));
        Vec::from_iter(tokens.chain(types).chain(self.precedence.iter().cloned())).join("\n")
    }

    /// The rules in yacc's notation, with each action as `code` writes it.
    pub fn yacc_rules(&self, code: impl Fn(&str) -> String) -> String {
        let line = |rule: &Rule| {
            let rhs = if rule.rhs.is_empty() { "%empty".into() } else { rule.rhs.join(" ") };
            let action = rule.action.as_ref().map(|action| format!("{{ {} }}", code(action)));
            let parts = [rhs].into_iter().chain(rule.directives.iter().cloned()).chain(action);
            format!("{}: {};\n", rule.lhs, Vec::from_iter(parts).join(" "))
        };
        self.rules.iter().map(line).collect()
    }

    fn declare(&mut self, line: &str) {
        let mut words = line.split_whitespace().peekable();
        let directive = words.next().unwrap_or_default();
        let ty = words.next_if(|word| word.starts_with('<')).map(|ty| ty.trim_matches(['<', '>']));
        let names: Vec<String> = words.map(|word| self.symbol(word)).collect();
        self.types.extend(names.iter().filter_map(|name| Some((name.clone(), ty?.into()))));
        match directive {
            "%start" => self.start = names.concat(),
            "%token" => self.tokens.extend(names),
            "%type" => {}
            _ => self.precedence.push(format!("{directive} {}", names.join(" "))),
        }
    }

    /// The name for a word. A character is declared as a token when it is first seen.
    fn symbol(&mut self, word: &str) -> String {
        let [b'\'', byte, b'\''] = *word.as_bytes() else { return word.into() };
        let name = character(byte);
        if !self.tokens.contains(&name) {
            self.tokens.push(name.clone());
        }
        name
    }
}

fn character(byte: u8) -> String {
    format!("CHAR_{byte:02X}")
}
