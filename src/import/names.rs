//! The names in the imported grammar. Each is the same as in ANTLR, unless lrgen cannot use that
//! name.

use super::files::Grammar;
use super::syntax::{DEFAULT_MODE, Rule};
use crate::grammar::resolve::editor::{camel_case, view_name};
use crate::support::hash::{HashMap, HashSet};

/// The names that have a special meaning in a `.y` or a `.l` file.
const RESERVED: [&str; 6] = ["error", "YYEOF", "YYerror", "YYUNDEF", "YY_NULL", "INITIAL"];

pub struct Names {
    /// The new names of rules, tokens, fragments and modes.
    symbols: HashMap<String, String>,
    taken: HashSet<String>,
    /// The new name of each `# Label`, by its rule and its old name.
    variants: HashMap<(String, String), String>,
}

impl Names {
    pub fn new(grammar: &Grammar) -> Self {
        let rules = grammar.parser.rules.keys().chain(grammar.lexer.rules.keys());
        let all = rules.chain(grammar.tokens.iter().chain(&grammar.modes).map(|it| &it.text));
        let taken = all.clone().cloned().chain(RESERVED.map(String::from)).collect();
        let mut names = Self { symbols: HashMap::default(), taken, variants: HashMap::default() };
        for name in all {
            if RESERVED.contains(&name.as_str()) {
                names.rename(name, &format!("{name}_"));
            } else if !name.is_ascii() {
                names.rename(name, &ascii(name));
            }
        }
        names.symbols.insert(DEFAULT_MODE.into(), "INITIAL".into());

        // Rules and labels become types in CamelCase, where `a_b` and `aB` would be one.
        let mut views = HashSet::default();
        for name in grammar.parser.rules.keys() {
            let is_taken = |it: &str| views.contains(&view_name(it));
            let own = names.symbol(name);
            if is_taken(&own) {
                names.rename(name, &unused(&own, |it| is_taken(it) || names.taken.contains(it)));
            }
            views.insert(view_name(&names.symbol(name)));
        }
        for rule in grammar.parser.rules.values() {
            names.name_variants(rule, &mut views);
        }
        names
    }

    fn rename(&mut self, name: &str, wanted: &str) {
        let new = self.fresh(wanted);
        self.symbols.insert(name.into(), new);
    }

    fn name_variants(&mut self, rule: &Rule, views: &mut HashSet<String>) {
        for label in rule.alternatives.iter().filter_map(|it| it.label.as_ref()) {
            let key = (rule.name.text.clone(), label.text.clone());
            self.variants.entry(key).or_insert_with(|| {
                let is_taken = |name: &str| views.contains(&camel_case(name));
                let name = ascii(&label.text);
                let name = if is_taken(&name) { unused(&(name + "Alt"), is_taken) } else { name };
                views.insert(camel_case(&name));
                name
            });
        }
    }

    /// A name for a symbol that the result adds.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let name = unused(wanted, |name| self.taken.contains(name));
        self.taken.insert(name.clone());
        name
    }

    pub fn symbol(&self, name: &str) -> String {
        self.symbols.get(name).cloned().unwrap_or_else(|| ascii(name))
    }

    pub fn variant(&self, rule: &str, label: &str) -> &str {
        &self.variants[&(rule.to_owned(), label.to_owned())]
    }
}

/// `stem`, or else the first of `stem2`, `stem3`, … that is free.
pub fn unused(stem: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let (mut name, mut number) = (stem.to_owned(), 1);
    while is_taken(&name) {
        number += 1;
        name = format!("{stem}{number}");
    }
    name
}

/// `größe` is `gru00F6u00DFe`, since a name in a `.y` file is ASCII.
pub fn ascii(name: &str) -> String {
    let spell = |c: char| if c.is_ascii() { c.into() } else { format!("u{:04X}", c as u32) };
    name.chars().map(spell).collect()
}
