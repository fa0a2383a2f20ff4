//! The `.l` file, for a lexer that has modes. Each mode is an exclusive start condition.

use super::patterns::{Notation, Speller};
use super::{Writer, comments_of, string};
use crate::import::lexer::{Action, Match, Matcher, ModeChange, Outcome, Pattern};
use crate::import::names::unused;
use crate::import::syntax::{Comment, DEFAULT_MODE, Rule};
use crate::support::hash::{HashSet, IndexSet};

/// Names are padded to this width, and patterns to twice as much.
const COLUMN: usize = 20;
const INDENT: &str = "    ";

/// The parts of the file that are collected side by side.
#[derive(Default)]
struct Parts {
    conditions: IndexSet<String>,
    /// The rules of the conditions that are added for nested text.
    nested: String,
}

impl Writer<'_> {
    pub(super) fn scanner(&self) -> String {
        let modes = self.grammar.modes.iter().map(|mode| mode.text.as_str());
        let modes = IndexSet::from_iter([DEFAULT_MODE].into_iter().chain(modes));
        let mut parts = Parts::default();
        parts.conditions.extend(modes.iter().skip(1).map(|mode| self.names.symbol(mode)));
        let rules = String::from_iter(modes.iter().map(|mode| self.mode(mode, &mut parts)));

        let mut text = comments(&self.grammar.lexer.head, "") + "\n";
        for condition in &parts.conditions {
            text += &format!("%x {condition}\n");
        }
        text += "\n";
        let mut defined = HashSet::default();
        for (name, rule) in &self.grammar.lexer.rules {
            if rule.is_fragment {
                text += &comments_above(rule, "");
            }
            let mut names = self.definitions_up_to(name, &mut defined);
            let is_unused = !self.lexer.used.contains(name) && !self.is_nested(name);
            names.extend((rule.is_fragment && is_unused).then_some(name.as_str()));
            for name in names {
                let pattern = self.speller().spell(&self.lexer.definitions[name]);
                text += &format!("{:<COLUMN$} {pattern}\n", self.names.symbol(name));
            }
        }
        let foot = comments(&self.grammar.lexer.foot, INDENT);
        format!("{}\n\n%%\n\n{rules}{}{foot}", text.trim(), parts.nested).trim().to_owned() + "\n"
    }

    fn speller(&self) -> Speller<'_> {
        Speller { notation: Notation::Flex, names: &self.names }
    }

    fn mode(&self, mode: &str, parts: &mut Parts) -> String {
        let indent = if mode == DEFAULT_MODE { "" } else { INDENT };
        let (mut text, mut fallback) = (String::new(), None);
        for (literal, name) in self.literal_names.iter().filter(|_| mode == DEFAULT_MODE) {
            text += &line("", &string(literal), &[format!("return {name};")]);
        }
        for (name, matches) in &self.lexer.matches {
            let rule = &self.grammar.lexer.rules[name];
            if rule.mode != mode {
                continue;
            }
            text += &comments_above(rule, INDENT);
            for Match { matcher, action } in matches {
                let pattern = match matcher {
                    Matcher::Pattern(pattern) => pattern,
                    Matcher::Nested(pair) => {
                        text += &self.nested(name, pair, action, indent, parts);
                        continue;
                    }
                };
                if !action.mode_changes.is_empty() && self.lexer.matches_text(pattern, "") {
                    fallback = fallback.or(Some(action));
                }
                if *pattern != Pattern::EMPTY {
                    let pattern = self.speller().spell(&self.short(name, pattern));
                    text += &line(indent, &pattern, &self.statements(action));
                }
            }
        }
        // ANTLR can change modes on an empty match, where nothing longer fits.
        if let Some(action) = fallback {
            let statements = [vec!["yyless(0);".into()], self.statements(action)].concat();
            text += &line(indent, r".|\n", &statements);
        }
        match mode {
            DEFAULT_MODE => text,
            _ => format!("\n<{}>{{\n{text}}}\n", self.names.symbol(mode)),
        }
    }

    /// The rule for the opener. The outermost level and those inside it have a condition each.
    fn nested(
        &self,
        rule: &str,
        pair: &[String; 2],
        action: &Action,
        indent: &str,
        parts: &mut Parts,
    ) -> String {
        let [outer, inner] = ["IN", "DEEP_IN"].map(|prefix| {
            let stem = format!("{prefix}_{}", self.names.symbol(rule));
            let name = unused(&stem, |name| parts.conditions.contains(name));
            parts.conditions.insert(name.clone());
            name
        });
        let [opener, closer] = pair.each_ref().map(|text| string(text));
        let (pop, more) = ("yy_pop_state();".to_owned(), "yymore();".to_owned());
        let enter = |condition: &str| [format!("yy_push_state({condition});"), more.clone()];
        let last = [vec![pop.clone()], self.statements(action)].concat();
        parts.nested += &[
            "\n".into(),
            line("", &format!("<{outer}>{closer}"), &last),
            line("", &format!("<{inner}>{closer}"), &[pop, more.clone()]),
            format!("<{outer},{inner}>{{\n"),
            line(INDENT, &opener, &enter(&inner)),
            line(INDENT, r".|\n", std::slice::from_ref(&more)),
            line(INDENT, "<<EOF>>", &["return YYUNDEF;".into()]),
            "}\n".into(),
        ]
        .concat();
        let mut text = line(indent, &opener, &enter(&outer));
        if self.lexer.is_contested(&pair[0]) {
            // As trailing context, the text up to the first closer counts towards the longest match.
            text += &line(indent, &format!("{opener}/(?sU:.*){closer}"), &enter(&outer));
        }
        text
    }

    fn statements(&self, action: &Action) -> Vec<String> {
        let changes = action.mode_changes.iter().map(|change| match change {
            ModeChange::Set(mode) => format!("BEGIN({});", self.names.symbol(mode)),
            ModeChange::Push(mode) => format!("yy_push_state({});", self.names.symbol(mode)),
            ModeChange::Pop => "yy_pop_state();".into(),
        });
        let last = match &action.outcome {
            Outcome::Token(token) => format!("return {};", self.names.symbol(token)),
            Outcome::Skip(kind) => format!("return {};", self.skip_names[kind]),
            Outcome::More => "yymore();".into(),
        };
        changes.chain([last]).collect()
    }
}

fn line(indent: &str, pattern: &str, statements: &[String]) -> String {
    let action = match statements {
        [only] => only.clone(),
        _ => format!("{{ {} }}", statements.join(" ")),
    };
    format!("{:<width$} {action}\n", format!("{indent}{pattern}"), width = 2 * COLUMN - 1)
}

fn comments_above(rule: &Rule, indent: &str) -> String {
    let (before, after) = comments_of(rule);
    let is_apart = before.first().is_some_and(|first| first.blank_line_before);
    String::from(if is_apart { "\n" } else { "" }) + &comments(&[before, after].concat(), indent)
}

/// flex has only `/* … */`, which has to be indented among the rules.
fn comments(comments: &[Comment], indent: &str) -> String {
    let spell = |Comment { text, .. }: &Comment| match text.strip_prefix("//") {
        Some(words) => format!("{indent}/*{} */\n", words.replace("*/", "* /")),
        None => String::from_iter(text.lines().map(|line| format!("{indent}{line}\n"))),
    };
    comments.iter().map(spell).collect()
}
