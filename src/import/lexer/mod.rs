//! The lexer rules as patterns with actions, and the tokens that they make.

mod commands;
mod lower;
mod matching;
mod pattern;
mod recursion;

pub use commands::{Action, ModeChange, Outcome};
pub use pattern::{Definitions, Pattern};

use super::files::Grammar;
use super::syntax::{self, DEFAULT_MODE, Kind, Rule};
use super::warning;
use crate::diagnostics::{Diagnostic, Diagnostics, Failed, excerpt};
use crate::support::hash::{HashMap, HashSet, IndexMap, IndexSet};
use lower::Lowering;

/// The limits on a lexer rule with the rules that it uses written out.
const MAX_SIZE: usize = 100_000;
const MAX_DEPTH: usize = 200;

pub struct Lexer {
    /// What each token or fragment matches, by the name of its rule. No definition is recursive.
    pub definitions: Definitions,
    /// The definitions that some pattern names.
    pub used: HashSet<String>,
    /// What the lexer looks for, by the name of the rule. An earlier match wins a tie.
    pub matches: IndexMap<String, Vec<Match>>,
    /// The token that each string in a parser rule stands for, if a lexer rule is just that string.
    pub aliases: HashMap<String, String>,
    /// The other strings of the parser rules, each of which is a token too. They win every tie.
    pub literals: IndexSet<String>,
    pub ignores_case: bool,
}

pub struct Match {
    pub matcher: Matcher,
    pub action: Action,
}

pub enum Matcher {
    Pattern(Pattern),
    /// An opener and a closer.
    Nested([String; 2]),
}

/// Facts about a pattern, with the definitions that it uses written out.
#[derive(Clone, Copy, Default)]
struct Measure {
    size: usize,
    depth: usize,
    is_lazy: bool,
}

impl Lexer {
    pub fn new(grammar: &Grammar, diagnostics: &mut Diagnostics) -> Result<Self, Failed> {
        let mut lexer = Self {
            definitions: Definitions::default(),
            used: HashSet::default(),
            matches: IndexMap::default(),
            aliases: HashMap::default(),
            literals: IndexSet::default(),
            ignores_case: grammar.ignores_case,
        };
        for rule in grammar.lexer.rules.values() {
            lexer.add(rule, grammar, diagnostics);
        }
        lexer.find_literals(grammar, diagnostics);
        diagnostics.check()?;

        let names = lexer.definitions.keys();
        let nested =
            HashMap::from_iter(names.filter_map(|name| {
                Some((name.clone(), recursion::nested(name, &lexer.definitions)?))
            }));
        let mut unrolled = Vec::new();
        for members in recursion::components(&lexer.definitions) {
            let first = &members[0];
            if members.len() > 1 || lexer.definitions[first].names().any(|name| name == first) {
                unrolled.push((recursion::unroll(&members, &mut lexer.definitions), members));
            }
        }
        let measures = lexer.measure_all(grammar, diagnostics)?;
        let recursive = HashSet::from_iter(unrolled.iter().flat_map(|it| &it.1));
        for (name, matches) in std::mem::take(&mut lexer.matches) {
            let mut parts = Vec::new();
            for Match { matcher, action } in matches {
                let Matcher::Pattern(mut pattern) = matcher else { continue };
                if recursive.contains(&name) {
                    pattern = Pattern::Named(name.clone());
                }
                let matchers = lexer.split(&pattern, &nested, &measures).into_iter();
                parts.extend(matchers.map(|matcher| Match { matcher, action: action.clone() }));
            }
            lexer.matches.insert(name, parts);
        }
        if !lexer.needs_scanner(grammar) {
            lexer.gather_patterns();
        }
        lexer.find_used();
        for (levels, members) in &unrolled {
            let Some(name) = members.iter().find(|&name| lexer.used.contains(name)) else {
                continue;
            };
            diagnostics.push(
                warning(format!("`{}` can nest only {levels} deep", excerpt(name)))
                    .at(grammar.lexer.rules[name].name.span, "a pattern cannot use itself")
                    .note("it is written out as one pattern for each level")
                    .help("for any depth, use `%nested`, or `yy_push_state` in a `.l` file"),
            );
        }
        Ok(lexer)
    }

    fn add(&mut self, rule: &Rule, grammar: &Grammar, diagnostics: &mut Diagnostics) {
        let name = &rule.name.text;
        let ignores_case = rule.ignores_case.filter(|&own| own != grammar.ignores_case);
        let (mut all, mut by_action) = (Vec::new(), Vec::<(Action, Vec<Pattern>)>::new());
        for alternative in &rule.alternatives {
            let rules = &grammar.lexer.rules;
            let pattern = Lowering { rules, ignores_case, diagnostics }.alternative(alternative);
            let action = commands::action(name, &alternative.commands, grammar, diagnostics);
            all.push(pattern.clone());
            match by_action.last_mut() {
                Some((last, patterns)) if *last == action => patterns.push(pattern),
                _ => by_action.push((action, vec![pattern])),
            }
        }
        let whole = |patterns| recursion::tail_as_loop(name, Pattern::choice(patterns));
        self.definitions.insert(name.clone(), whole(all));
        if rule.is_fragment {
            return;
        }
        let matches = by_action
            .into_iter()
            .map(|(action, patterns)| Match { matcher: Matcher::Pattern(whole(patterns)), action });
        self.matches.insert(name.clone(), matches.collect());
        if let [alternative] = &rule.alternatives[..]
            && let [element] = &alternative.elements[..]
            && let Kind::Literal(text) = &element.kind
        {
            self.aliases.entry(text.clone()).or_insert_with(|| name.clone());
        }
    }

    fn find_literals(&mut self, grammar: &Grammar, diagnostics: &mut Diagnostics) {
        for rule in grammar.parser.rules.values() {
            syntax::walk(&rule.alternatives, &mut |element| {
                if let Kind::Literal(text) = &element.kind
                    && !self.aliases.contains_key(text)
                    && self.literals.insert(text.clone())
                    && !grammar.makes_tokens
                {
                    let error = Diagnostic::error("no lexer rule is just this string");
                    let help = "add such a rule to the lexer's grammar, or write a token's name";
                    diagnostics.push(error.at(element.span, "").help(help));
                }
            });
        }
    }

    /// Also rejects a rule that is too large, so that later steps can follow names without any
    /// limit.
    fn measure_all(
        &self,
        grammar: &Grammar,
        diagnostics: &mut Diagnostics,
    ) -> Result<HashMap<String, Measure>, Failed> {
        let mut measures = HashMap::default();
        for name in recursion::components(&self.definitions).concat() {
            let own = measure(&self.definitions[&name], &measures);
            if let Some(rule) = grammar.lexer.rules.get(&name)
                && (own.size > MAX_SIZE || own.depth > MAX_DEPTH)
            {
                let limits = format!("the limits are {MAX_SIZE} parts, nested {MAX_DEPTH} deep");
                let error = Diagnostic::error("this lexer rule is too large")
                    .at(rule.name.span, "with the rules that it uses written out")
                    .note(limits);
                return Err(diagnostics.fail(error.help("make parser rules of its larger parts")));
            }
            measures.insert(name, own);
        }
        Ok(measures)
    }

    /// Splits a pattern into several matchers where it has a choice with a nested or lazy
    /// alternative. Within a single pattern, a lazy loop would make the first alternative win, and
    /// not the longest.
    fn split(
        &self,
        pattern: &Pattern,
        nested: &HashMap<String, [String; 2]>,
        measures: &HashMap<String, Measure>,
    ) -> Vec<Matcher> {
        let parts = match pattern {
            Pattern::Named(name) => match nested.get(name) {
                Some(pair) => return vec![Matcher::Nested(pair.clone())],
                None => self.split(&self.definitions[name], nested, measures),
            },
            Pattern::Choice(choices) if !lower::is_loop_to_eof(choices) => {
                choices.iter().flat_map(|choice| self.split(choice, nested, measures)).collect()
            }
            Pattern::Sequence(parts) => {
                let contested = parts.iter().enumerate().find_map(|(at, part)| {
                    Some((at, self.alike_patterns(self.split(part, nested, measures))?))
                });
                let (at, choices) = contested.unwrap_or_default();
                let whole = |choice| {
                    Pattern::sequence([&parts[..at], &[choice], &parts[at + 1..]].concat())
                };
                choices.into_iter().map(whole).map(Matcher::Pattern).collect()
            }
            _ => Vec::new(),
        };
        let has_nested = parts.iter().any(|part| matches!(part, Matcher::Nested(_)));
        match has_nested || parts.len() > 1 && measure(pattern, measures).is_lazy {
            true => parts,
            false => vec![Matcher::Pattern(pattern.clone())],
        }
    }

    /// The patterns of the matchers, if none is nested and two of them may begin alike.
    fn alike_patterns(&self, matchers: Vec<Matcher>) -> Option<Vec<Pattern>> {
        let patterns: Vec<Pattern> =
            matchers.iter().map(|it| it.pattern().cloned()).collect::<Option<_>>()?;
        let mut pairs = (0..patterns.len()).flat_map(|one| (0..one).map(move |other| (one, other)));
        pairs
            .any(|(one, other)| {
                matching::may_begin_alike(&patterns[one], &patterns[other], &self.definitions)
            })
            .then_some(patterns)
    }

    /// A `%token` has all of its patterns in one place, while `type(…)` may appear anywhere. So
    /// each pattern is moved up to the first pattern of its token, unless it could tie with one in
    /// between.
    fn gather_patterns(&mut self) {
        let mut homes = HashMap::default();
        for index in 0..self.matches.len() {
            for one in std::mem::take(&mut self.matches[index]) {
                let home = match &one.action.outcome {
                    Outcome::Token(token) => *homes.entry(token.clone()).or_insert(index),
                    _ => index,
                };
                let mut passed = self.matches.values().take(index + 1).skip(home + 1).flatten();
                let stays = passed.any(|other| self.may_tie(&one, other));
                self.matches[if stays { index } else { home }].push(one);
            }
        }
    }

    fn may_tie(&self, one: &Match, other: &Match) -> bool {
        match (one.pattern(), other.pattern()) {
            (Some(Pattern::Literal(text)), Some(pattern))
            | (Some(pattern), Some(Pattern::Literal(text))) => self.matches_text(pattern, text),
            (Some(one), Some(other)) => matching::may_begin_alike(one, other, &self.definitions),
            _ => true,
        }
    }

    fn find_used(&mut self) {
        let matches = self.matches.values().flatten();
        let mut pending = Vec::from_iter(matches.filter_map(Match::pattern));
        while let Some(pattern) = pending.pop() {
            let new = pattern.names().filter(|&name| self.used.insert(name.into()));
            pending.extend(new.map(|name| &self.definitions[name]));
        }
    }

    /// Whether another token can begin with this opener of nested text. The opener of a `%nested`
    /// would lose to that, since the text after it does not count towards the longest match.
    pub fn is_contested(&self, opener: &str) -> bool {
        let begins =
            |pattern| matching::begins_with(pattern, opener, self.ignores_case, &self.definitions);
        self.matches.values().flatten().filter_map(Match::pattern).any(begins)
            || self.literals.iter().any(|literal| literal.starts_with(opener))
    }

    /// Whether the lexer has what only a `.l` file can express: state, or a contested opener.
    pub fn needs_scanner(&self, grammar: &Grammar) -> bool {
        let needs_it = |Match { matcher, action }: &Match| {
            action.outcome == Outcome::More
                || !action.mode_changes.is_empty()
                || matches!(matcher, Matcher::Nested([opener, _]) if self.is_contested(opener))
        };
        self.matches.values().flatten().any(needs_it)
            || grammar.lexer.rules.values().any(|rule| rule.mode != DEFAULT_MODE)
    }

    pub fn matches_text(&self, pattern: &Pattern, text: &str) -> bool {
        matching::matches(pattern, text, self.ignores_case, &self.definitions)
    }
}

impl Match {
    pub fn pattern(&self) -> Option<&Pattern> {
        self.matcher.pattern()
    }
}

impl Matcher {
    fn pattern(&self) -> Option<&Pattern> {
        match self {
            Self::Pattern(pattern) => Some(pattern),
            Self::Nested(_) => None,
        }
    }
}

fn measure(pattern: &Pattern, known: &HashMap<String, Measure>) -> Measure {
    let is_lazy = matches!(pattern, Pattern::Repeat(_, repeat) if repeat.is_lazy);
    let named = if let Pattern::Named(name) = pattern { known.get(name).copied() } else { None };
    let inner = pattern.children().iter().map(|child| measure(child, known)).chain(named);
    inner.fold(Measure { size: 1, depth: 1, is_lazy }, |sum, part| Measure {
        size: sum.size.saturating_add(part.size),
        depth: sum.depth.max(part.depth + 1),
        is_lazy: sum.is_lazy || part.is_lazy,
    })
}
