//! Writes the `.y` file, which the formatter then lays out, and the `.l` file if one is needed.

mod patterns;
mod rules;
mod scanner;
mod tokens;

use super::files::Grammar;
use super::lexer::{Lexer, Match, Outcome, Pattern};
use super::names::{Names, ascii};
use super::operators::{LevelId, Precedence};
use super::syntax::{self, Comment, Count, Element, Kind, Repeat, Rule};
use super::vocabulary::{self, Token};
use crate::backend::names::snake_case;
use crate::support::hash::{HashMap, IndexMap, IndexSet};
use patterns::{character, legible};

pub struct Writer<'a> {
    grammar: &'a Grammar,
    lexer: &'a Lexer,
    precedence: &'a Precedence,
    names: Names,
    /// The tokens that parser rules name.
    used: IndexSet<Token>,
    /// The quoted string of each token that has one, by the token's name.
    aliases: HashMap<String, String>,
    /// Names for the strings in parser rules that need one. With a `.l` file, all of them do.
    literal_names: IndexMap<String, String>,
    /// A lexer rule that gets a pattern although its alias would be enough.
    needs_pattern: Option<&'a String>,
    skip_names: IndexMap<String, String>,
    /// What `%prec` says for each level.
    level_names: HashMap<LevelId, String>,
    /// The name of the `%rule` for `*?`, if the parser rules need it.
    lazy_list: Option<String>,
}

impl<'a> Writer<'a> {
    pub fn new(grammar: &'a Grammar, lexer: &'a Lexer, precedence: &'a Precedence) -> Self {
        let (mut names, returned) = (Names::new(grammar), vocabulary::returned(lexer));
        let used = vocabulary::used(grammar, lexer);
        let is_returned = |name: &String| returned.contains(&Token::Named(name.clone()));
        let aliases = lexer.aliases.iter().filter(|(_, name)| is_returned(name));
        let aliases = aliases.filter_map(|(text, name)| Some((name.clone(), tokens::alias(text)?)));

        let has_scanner = lexer.needs_scanner(grammar);
        // A grammar without any pattern would get no lexer, so in that case one token is given a
        // pattern.
        let is_literal = |it: &Match| {
            matches!(
                (&it.action.outcome, it.pattern()),
                (Outcome::Token(_), Some(Pattern::Literal(_)))
            )
        };
        let lacks_pattern = lexer.matches.values().flatten().all(is_literal);
        let named = lexer.literals.iter().enumerate().filter(|&(index, text)| {
            has_scanner || tokens::alias(text).is_none() || lacks_pattern && index == 0
        });
        let named = named.map(|(index, text)| (text.clone(), names.fresh(&format!("T__{index}"))));
        let needs_pattern =
            lexer.matches.keys().last().filter(|_| lacks_pattern && lexer.literals.is_empty());
        let literal_names = named.collect();

        let mut skip_names = IndexMap::default();
        for one in lexer.matches.values().flatten() {
            let Outcome::Skip(kind) = &one.action.outcome else { continue };
            let is_token = is_returned(kind)
                || used.contains(&Token::Named(kind.clone()))
                || grammar.tokens.iter().any(|token| token.text == *kind);
            skip_names.entry(kind.clone()).or_insert_with(|| match is_token {
                true => names.fresh(&format!("{}_SKIPPED", names.symbol(kind))),
                false => names.symbol(kind),
            });
        }
        let mut writer = Self {
            grammar,
            lexer,
            precedence,
            lazy_list: has_lazy_list(grammar).then(|| names.fresh("lazy_list")),
            names,
            used,
            aliases: aliases.collect(),
            literal_names,
            needs_pattern,
            skip_names,
            level_names: HashMap::default(),
        };
        for &id in &precedence.order {
            let level = &precedence.levels[id];
            let name = match level.tokens.first() {
                Some(token) => writer.token(token),
                None => writer.names.fresh(&snake_case(&ascii(&level.name)).to_ascii_uppercase()),
            };
            writer.level_names.insert(id, name);
        }
        writer
    }

    /// `inline` are the rules without a node, and `scanner` is the name of the `.l` file.
    pub fn grammar(&self, starts: &[String], inline: &[String], scanner: Option<&str>) -> String {
        let list = |names: &[String]| {
            String::from_iter(names.iter().map(|name| format!(" {}", self.names.symbol(name))))
        };
        let mut text = comment_lines(&self.grammar.parser.head);
        text += "\n%tree\n%glr-parser\n%define glr.ambiguity first\n";
        if self.precedence.has_operators {
            text += "%define glr.left-recursion operators\n";
        }
        text += "%define lr.write-out true\n";
        text += "%define parse.error explained\n%define parse.recovery repair\n";
        if self.grammar.ignores_case {
            text += "%option case-insensitive\n";
        }
        if let Some(file) = scanner {
            text += &format!("%lexer {}\n", string(file));
        }
        text += &format!("%start{}\n", list(starts));
        if !inline.is_empty() {
            text += &format!("%inline{}\n", list(inline));
        }
        text += "\n";
        text += &match scanner {
            Some(_) => self.tokens_of_scanner(),
            None => self.tokens_with_patterns(),
        };
        text + &self.levels() + "\n%%\n" + &self.rules()
    }

    pub fn scanner_if_needed(&self) -> Option<String> {
        self.lexer.needs_scanner(self.grammar).then(|| self.scanner())
    }

    fn levels(&self) -> String {
        let mut text = String::new();
        for id in &self.precedence.order {
            let level = &self.precedence.levels[*id];
            let tokens = Vec::from_iter(level.tokens.iter().map(|token| self.token(token)));
            text += &match (tokens.is_empty(), level.is_right_associative) {
                (true, false) => format!("%precedence {}\n", self.level_names[id]),
                (true, true) => format!("%right {}\n", self.level_names[id]),
                (false, true) => format!("%right {}\n", tokens.join(" ")),
                (false, false) => format!("%left {}\n", tokens.join(" ")),
            };
        }
        if text.is_empty() {
            return text;
        }
        let head = "// A later line binds tighter. Only `%prec` gives an alternative a precedence.";
        format!("\n{head}\n%no-default-prec\n{text}")
    }

    fn token(&self, token: &Token) -> String {
        match token {
            Token::Named(name) => self.names.symbol(name),
            Token::Literal(text) => self.literal(text),
        }
    }

    /// How a string in a parser rule is written in the `.y` file.
    fn literal(&self, text: &str) -> String {
        if let Some(token) = self.lexer.aliases.get(text) {
            return self.aliases.get(token).cloned().unwrap_or_else(|| self.names.symbol(token));
        }
        match (self.literal_names.get(text), &Vec::from_iter(text.chars())[..]) {
            (Some(name), _) => tokens::alias(text).unwrap_or_else(|| name.clone()),
            (None, &[c]) if c.is_ascii() => format!("'{}'", character(c, r"\'")),
            (None, _) => string(text),
        }
    }
}

fn has_lazy_list(grammar: &Grammar) -> bool {
    let mut found = false;
    for rule in grammar.parser.rules.values() {
        syntax::walk(&rule.alternatives, &mut |element| {
            found |= matches!(
                element.kind,
                Kind::Repeat(_, Repeat { is_lazy: true, count: Count::Any | Count::AtLeastOne })
            );
        });
    }
    found
}

fn string(text: &str) -> String {
    format!("\"{}\"", String::from_iter(text.chars().map(|c| legible(c, "\\\""))))
}

/// The comments above a lexer rule and those after it. A pattern has no room for those inside it,
/// so a single one goes after it, and several go above.
fn comments_of(rule: &Rule) -> (Vec<Comment>, Vec<Comment>) {
    let (mut inside, mut alternatives) = (Vec::new(), Vec::from_iter(&rule.alternatives));
    syntax::walk(&rule.alternatives, &mut |Element { kind, comments, .. }| {
        inside.extend(comments);
        if let Kind::Group(inner) = kind {
            alternatives.extend(inner);
        }
    });
    inside.extend(
        alternatives.iter().flat_map(|it| it.comments.before.iter().chain(&it.comments.after)),
    );
    inside.sort_by_key(|comment| comment.span);
    let inside = inside.into_iter().map(|comment| Comment {
        blank_line_before: false,
        blank_line_after: false,
        ..comment.clone()
    });
    let (mut before, mut after) = (rule.comments.before.clone(), rule.comments.after.clone());
    if inside.len() == 1 && after.is_empty() { &mut after } else { &mut before }.extend(inside);
    (before, after)
}

/// Writes each comment on a line of its own, with the blank lines that were around it.
fn comment_lines(comments: &[Comment]) -> String {
    let blank = |is_there| if is_there { "\n" } else { "" };
    let line = |it: &Comment| {
        format!("{}{}\n{}", blank(it.blank_line_before), it.text, blank(it.blank_line_after))
    };
    comments.iter().map(line).collect()
}

/// Writes comments in the middle of a line, which continues after them.
fn inline_comments(comments: &[Comment]) -> String {
    let spell = |Comment { text, starts_line, .. }: &Comment| {
        let before = if *starts_line { "\n" } else { " " };
        format!("{before}{text}{}", if text.starts_with("//") { "\n" } else { " " })
    };
    comments.iter().map(spell).collect::<String>().replace("\n\n", "\n")
}
