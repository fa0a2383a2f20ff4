//! FIRST and FOLLOW of the parser rules, with their groups and loops as they are written.
//!
//! The operators of a left-recursive rule are kept apart from what else can follow it.

use super::files::Grammar;
use super::lexer::Lexer;
use super::syntax::{Alternative, Count, Element, Kind, Rule};
use super::vocabulary::{self, Token};
use crate::support::bitset::BitSet;
use crate::support::digraph::Relation;
use crate::support::hash::{HashSet, IndexMap, IndexSet};
use crate::support::index::define_id;

define_id!(TokenId);
pub type Tokens = BitSet<TokenId>;

/// How some part of a rule can begin.
#[derive(Clone)]
pub struct First {
    pub tokens: Tokens,
    /// Those of the tokens before which the parser has to reduce an empty part.
    pub after_empty: Tokens,
    pub is_nullable: bool,
}

pub struct Sets<'a> {
    rules: &'a IndexMap<String, Rule>,
    lexer: &'a Lexer,
    pub tokens: IndexSet<Token>,
    /// This vector and the following ones are indexed by rule.
    first: Vec<First>,
    /// The tokens that come directly after the rule somewhere, other than its own operators.
    next: Vec<Tokens>,
    operators: Vec<Tokens>,
    /// The rules whose last element can be this rule.
    ends: Vec<Vec<usize>>,
}

impl<'a> Sets<'a> {
    pub fn new(grammar: &'a Grammar, lexer: &'a Lexer, reachable: &HashSet<String>) -> Self {
        let (rules, tokens) = (&grammar.parser.rules, vocabulary::used(grammar, lexer));
        let none = Tokens::new(tokens.len());
        let nothing = First { tokens: none.clone(), after_empty: none.clone(), is_nullable: false };
        let mut sets = Self {
            rules,
            lexer,
            tokens,
            first: vec![nothing; rules.len()],
            next: vec![none.clone(); rules.len()],
            operators: vec![none.clone(); rules.len()],
            ends: vec![Vec::new(); rules.len()],
        };
        sets.find_first();
        for (index, rule) in rules.values().enumerate() {
            for alternative in
                rule.alternatives.iter().filter(|_| reachable.contains(&rule.name.text))
            {
                let operator = operator_of(alternative, &rule.name.text);
                if let Some(operator) = operator {
                    let first = sets.first(operator);
                    sets.operators[index].union_with(&first.tokens);
                }
                sets.note(operator.unwrap_or(&alternative.elements), none.clone(), Some(index));
            }
        }
        sets
    }

    /// Iterates over each group of mutually recursive rules until nothing changes.
    fn find_first(&mut self) {
        let (rules, mut edges) = (self.rules, Vec::new());
        for (from, rule) in rules.values().enumerate() {
            super::syntax::walk(&rule.alternatives, &mut |element| {
                let to = element.name().and_then(|name| rules.get_index_of(name));
                edges.extend(to.map(|to| (from as u32, to as u32)));
            });
        }
        let roots = &mut (0..rules.len() as u32);
        Relation::new(rules.len(), &edges).components(roots, &mut |members| {
            let mut has_changed = true;
            while std::mem::take(&mut has_changed) {
                for index in members.iter().rev().map(|&index| index as usize) {
                    let new = self.first_of_choice(&rules[index].alternatives);
                    has_changed |= self.first[index].add(&new);
                }
            }
        });
    }

    pub fn first(&self, elements: &[Element]) -> First {
        let mut all = self.nothing();
        for (index, element) in elements.iter().enumerate() {
            let mut first = self.first_of(element);
            if index > 0 {
                first.after_empty = first.tokens.clone();
            }
            let is_nullable = std::mem::take(&mut first.is_nullable);
            all.add(&first);
            if !is_nullable {
                return all;
            }
        }
        First { is_nullable: true, ..all }
    }

    fn first_of_choice(&self, alternatives: &[Alternative]) -> First {
        let mut all = self.nothing();
        for alternative in alternatives {
            all.add(&self.first(&alternative.elements));
        }
        all
    }

    fn first_of(&self, element: &Element) -> First {
        if let Some(index) = self.rule_of(element) {
            return self.first[index].clone();
        }
        match &element.kind {
            Kind::Group(alternatives) => self.first_of_choice(alternatives),
            Kind::Repeat(inner, repeat) => {
                let mut first = self.first_of(inner);
                first.is_nullable |= repeat.count != Count::AtLeastOne;
                if repeat.count == Count::Any && !repeat.is_lazy {
                    first.after_empty = first.tokens.clone();
                }
                first
            }
            _ => {
                let mut first = self.nothing();
                let token = Token::of(element, self.lexer);
                if let Some(index) = token.and_then(|token| self.tokens.get_index_of(&token)) {
                    first.tokens.insert(TokenId(index as u32));
                }
                first
            }
        }
    }

    fn nothing(&self) -> First {
        let none = Tokens::new(self.tokens.len());
        First { tokens: none.clone(), after_empty: none, is_nullable: false }
    }

    pub fn rule_of(&self, element: &Element) -> Option<usize> {
        self.rules.get_index_of(element.name()?)
    }

    /// Records what follows each rule among `elements`. The tokens in `next` can follow the
    /// elements, and `end` is the rule that can end with them, if any.
    fn note(&mut self, elements: &[Element], mut next: Tokens, mut end: Option<usize>) {
        for element in elements.iter().rev() {
            let first = self.first_of(element);
            match &element.kind {
                Kind::Group(alternatives) => {
                    alternatives.iter().for_each(|it| self.note(&it.elements, next.clone(), end));
                }
                Kind::Repeat(inner, repeat) => {
                    let mut next = next.clone();
                    if repeat.count != Count::Optional {
                        next.union_with(&first.tokens);
                    }
                    self.note(std::slice::from_ref(inner), next, end);
                }
                _ => {
                    if let Some(index) = self.rule_of(element) {
                        self.next[index].union_with(&next);
                        self.ends[index].extend(end);
                    }
                }
            }
            if !first.is_nullable {
                next.clear();
                end = None;
            }
            next.union_with(&first.tokens);
        }
    }

    /// The rule at `index`, and all rules that can end with it, directly or not.
    pub fn ending_in(&self, index: usize) -> IndexSet<usize> {
        let (mut found, mut done) = (IndexSet::from_iter([index]), 0);
        while let Some(&rule) = found.get(done) {
            found.extend(self.ends[rule].iter().copied());
            done += 1;
        }
        found
    }

    /// The tokens that can follow the rule at `index` other than as its operators.
    pub fn follow(&self, index: usize) -> Tokens {
        let mut follow = Tokens::new(self.tokens.len());
        for rule in self.ending_in(index) {
            follow.union_with(&self.next[rule]);
            if rule != index {
                follow.union_with(&self.operators[rule]);
            }
        }
        follow
    }
}

impl First {
    /// Returns whether that adds anything.
    fn add(&mut self, other: &Self) -> bool {
        let becomes_nullable = other.is_nullable && !self.is_nullable;
        self.is_nullable |= other.is_nullable;
        self.tokens.union_with(&other.tokens)
            | self.after_empty.union_with(&other.after_empty)
            | becomes_nullable
    }
}

/// What comes after the left operand, if the alternative begins with its own rule.
pub fn operator_of<'a>(alternative: &'a Alternative, rule: &str) -> Option<&'a [Element]> {
    let (first, rest) = alternative.elements.split_first()?;
    (first.name() == Some(rule) && !rest.is_empty()).then_some(rest)
}
