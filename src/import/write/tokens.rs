//! The declarations of the `.y` file that come from lexer rules.

use super::patterns::{Notation, Speller};
use super::{Writer, comment_lines, comments_of, inline_comments, string};
use crate::import::lexer::{Match, Matcher, Outcome, Pattern};
use crate::import::syntax::EOF;
use crate::import::vocabulary::Token;
use crate::support::hash::{HashSet, IndexSet};

impl Writer<'_> {
    /// The lexer rules as patterns, in their order.
    pub(super) fn tokens_with_patterns(&self) -> String {
        let speller = Speller { notation: Notation::Regex, names: &self.names };
        let mut text = comment_lines(&self.grammar.lexer.head);
        for (literal, name) in &self.literal_names {
            let alias = alias(literal).map(|alias| alias + " ").unwrap_or_default();
            let pattern = speller.spell(&Pattern::Literal(literal.clone()));
            text += &format!("%token {name} {alias}/{pattern}/\n");
        }
        let (mut defined, mut declared) = (HashSet::default(), HashSet::default());
        for (name, rule) in &self.grammar.lexer.rules {
            let mut lines = Vec::new();
            for name in self.definitions_up_to(name, &mut defined) {
                let pattern = speller.spell(&self.lexer.definitions[name]);
                lines.push(format!("%pattern {} /{pattern}/", self.names.symbol(name)));
            }
            if rule.is_fragment && !self.lexer.used.contains(name) && !self.is_nested(name) {
                let pattern = speller.spell(&self.lexer.definitions[name]);
                lines
                    .push(format!("// Not used: %pattern {} /{pattern}/", self.names.symbol(name)));
            }
            let matches = self.lexer.matches.get(name).map_or(&[][..], Vec::as_slice);
            for same in matches.chunk_by(|a, b| a.action == b.action) {
                let matchers = same.iter().map(|it| self.matcher(name, it, speller));
                match &same[0].action.outcome {
                    Outcome::Token(token) => {
                        let head = self.token_head(token, declared.insert(token));
                        let is_plain = self.is_plain_literal(name) && token == name;
                        let words = [head].into_iter().chain(matchers.filter(|_| !is_plain));
                        lines.push(Vec::from_iter(words).join(" "));
                    }
                    Outcome::Skip(kind) => {
                        let kind = &self.skip_names[kind];
                        lines.extend(matchers.map(|matcher| format!("%skip {kind} {matcher}")));
                    }
                    Outcome::More => unreachable!("`more` needs a scanner"),
                }
            }
            let (before, after) = comments_of(rule);
            text += if rule.blank_line_before && before.is_empty() { "\n" } else { "" };
            text += &comment_lines(&before);
            text += &lines.join("\n");
            text += inline_comments(&after).trim_end();
            text += if lines.is_empty() && after.is_empty() { "" } else { "\n" };
        }
        text + &comment_lines(&self.grammar.lexer.foot) + &self.other_tokens(&declared)
    }

    /// The tokens and the kinds of skipped text that the `.l` file returns.
    pub(super) fn tokens_of_scanner(&self) -> String {
        let (mut text, mut declared) = (String::new(), HashSet::default());
        for (literal, name) in &self.literal_names {
            text += &format!("%token {name} {}\n", alias(literal).unwrap_or_default());
        }
        for Match { action, .. } in self.lexer.matches.values().flatten() {
            if let Outcome::Token(token) = &action.outcome
                && declared.insert(token)
            {
                text += &(self.token_head(token, true) + "\n");
            }
        }
        text += "\n";
        for kind in self.skip_names.values() {
            text += &format!("%skip {kind}\n");
        }
        text + &self.other_tokens(&declared)
    }

    /// The tokens that parser rules name and the lexer does not return.
    fn other_tokens(&self, declared: &HashSet<&String>) -> String {
        let mut text = String::new();
        let used = self.used.iter().filter_map(|token| match token {
            Token::Named(name) => Some(name),
            Token::Literal(_) => None,
        });
        let all = IndexSet::from_iter(self.grammar.tokens.iter().map(|it| &it.text).chain(used));
        for name in all.into_iter().filter(|&name| name != EOF && !declared.contains(name)) {
            text += &format!("%token {}\n", self.names.symbol(name));
        }
        if !text.is_empty() {
            text.insert_str(0, "\n// The lexer never returns these.\n");
        }
        if self.used.contains(&Token::Named(EOF.into())) {
            text += &format!("\n%token {EOF} 0 \"end of input\"\n");
        }
        text
    }

    fn token_head(&self, token: &str, is_first: bool) -> String {
        let head = format!("%token {}", self.names.symbol(token));
        match self.aliases.get(token).filter(|_| is_first) {
            Some(alias) => format!("{head} {alias}"),
            None => head,
        }
    }

    fn matcher(&self, rule: &str, one: &Match, speller: Speller) -> String {
        match &one.matcher {
            Matcher::Nested([opener, closer]) => {
                format!("%nested {} {}", string(opener), string(closer))
            }
            Matcher::Pattern(pattern) => format!("/{}/", speller.spell(&self.short(rule, pattern))),
        }
    }

    /// Returns `{RULE}` if the file defines that name as this pattern anyway, and otherwise the
    /// pattern.
    pub(super) fn short(&self, rule: &str, pattern: &Pattern) -> Pattern {
        match self.lexer.used.contains(rule) && self.lexer.definitions[rule] == *pattern {
            true => Pattern::Named(rule.into()),
            false => pattern.clone(),
        }
    }

    /// Whether the rule uses itself, so that a `%nested` or nothing has taken its place.
    pub(super) fn is_nested(&self, rule: &str) -> bool {
        self.lexer.definitions[rule].names().any(|it| !self.grammar.lexer.rules.contains_key(it))
    }

    /// The definition of `name` after those that it needs, without any that are `defined` already.
    pub(super) fn definitions_up_to<'n>(
        &'n self,
        name: &'n str,
        defined: &mut HashSet<&'n str>,
    ) -> Vec<&'n str> {
        if !self.lexer.used.contains(name) || !defined.insert(name) {
            return Vec::new();
        }
        let needed = self.lexer.definitions[name].names();
        needed.flat_map(|other| self.definitions_up_to(other, defined)).chain([name]).collect()
    }

    /// Whether the token can be declared by its alias alone. An alias wins a tie with any pattern,
    /// whereas in ANTLR the earlier rule wins. So no earlier rule may match the same text.
    fn is_plain_literal(&self, rule: &str) -> bool {
        let Some(Pattern::Literal(text)) = self.lexer.definitions.get(rule) else { return false };
        let own = Outcome::Token(rule.into());
        let mut is_earlier = true;
        self.aliases.contains_key(rule)
            && self.needs_pattern.is_none_or(|name| name != rule)
            && self.lexer.matches[rule].len() == 1
            && self.lexer.matches.iter().all(|(name, matches)| {
                is_earlier &= name != rule;
                let takes_text = |it: &Pattern| is_earlier && self.lexer.matches_text(it, text);
                let interferes =
                    |it: &Match| it.action.outcome == own || it.pattern().is_some_and(takes_text);
                name == rule || !matches.iter().any(interferes)
            })
    }
}

/// The text as a string of a `.y` file, which cannot hold U+0000.
pub fn alias(text: &str) -> Option<String> {
    (!text.contains('\0')).then(|| string(text))
}
