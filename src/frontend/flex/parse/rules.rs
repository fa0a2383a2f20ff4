//! The second section: start conditions, a pattern and an action on each line.

use super::{Kind, MAX_MESSAGES, Parsed, Parser, is_name_character, starts_name};
use crate::diagnostics::Diagnostic;
use std::ops::Range;

const MAX_SCOPES: usize = 100;
/// The nodes that are open between rules outside any scope: `File` and `Rules`.
const OUTER_NODES: usize = 2;

impl Parser<'_> {
    pub(super) fn rules(&mut self) {
        let mut has_rules = false;
        self.section(Kind::Rules, &mut |parser| parser.rule_line(&mut has_rules));
    }

    fn rule_line(&mut self, has_rules: &mut bool) -> Parsed {
        let scopes = self.open.len() - OUTER_NODES;
        let indented = self.blanks();
        if self.comments()? {
            return Ok(());
        }
        // As in flex, an indented line is code only before the first rule.
        if self.rest().starts_with("%{") || indented && scopes == 0 && !*has_rules {
            return self.block();
        }
        if scopes > 0 && self.eat("}", Kind::Mark) {
            self.close();
            return Ok(());
        }
        *has_rules = true;
        let node = self.tree.elements.len();
        self.open(Kind::Rule);
        let mut listed = Ok(());
        if self.rest().starts_with('<') && !self.rest().starts_with("<<EOF>>") {
            // An error must not leave the lines that belong to this one to be read as rules.
            listed = self.condition_list();
            let gap = self.peek_while(|c| c.is_ascii_whitespace()).len();
            let inside = self.rest()[gap..].strip_prefix('{');
            if inside.is_some_and(|inside| !inside.starts_with(is_name_character)) {
                if scopes == MAX_SCOPES {
                    let error =
                        Diagnostic::error(format!("blocks nest more than {MAX_SCOPES} deep"));
                    return Err(self.skip_section(error.at(self.here(), "here")));
                }
                self.tree.elements[node].kind = Kind::Scope;
                self.take(gap, Kind::Space);
                self.take(1, Kind::Mark);
                return listed.and_then(|()| self.comments().map(drop));
            }
        }
        if !self.eat("<<EOF>>", Kind::EndOfFile) {
            self.pattern(None);
        }
        self.blanks();
        let acted = match self.eat("|", Kind::Bar) {
            true => self.comments().map(drop),
            false => self.action(),
        };
        listed.and(acted)?;
        self.close();
        Ok(())
    }

    pub(super) fn unclosed_scope(&mut self, node: usize) {
        let start = self.tree.elements[node].start as usize;
        let length = self.text[start..].find('{').unwrap_or(0) + 1;
        let error = Diagnostic::error("unclosed block of rules")
            .at(self.span(start..start + length), "it starts here")
            .help("end it with `}` on a line of its own");
        // An earlier error may have swallowed the brace.
        if self.tree.errors.last().is_none_or(|&(at, _)| at < start) {
            self.tree.errors.push((start, error));
        }
        self.tree.elements[node].is_broken = true;
    }

    /// `<A,B>` or `<*>`
    fn condition_list(&mut self) -> Parsed {
        let node = self.tree.elements.len();
        self.open(Kind::ConditionList);
        let mut is_closed = self.eat("<*>", Kind::Mark);
        while !is_closed {
            self.take(1, Kind::Mark);
            self.blanks();
            let name = self.name(Kind::ConditionUse);
            self.blanks();
            if name.is_empty() || !self.rest().starts_with([',', '>']) {
                self.tree.elements[node].is_broken = true;
                self.close();
                let error =
                    Diagnostic::error("expected a list of start conditions, such as `<A,B>`");
                let error = error.at(self.here(), "here");
                return Err(error.help("to match `<`, write `\"<\"`").into());
            }
            is_closed = self.eat(">", Kind::Mark);
        }
        self.close();
        Ok(())
    }

    /// A definition's pattern has a known `end`. What a pattern means is not looked at here.
    pub(super) fn pattern(&mut self, end: Option<usize>) {
        let text = &self.text[..end.unwrap_or(self.text.len())];
        let (mut parts, start) = (Vec::new(), self.at);
        let line_end = start + self.line().len();
        let limit = if self.endless_patterns < MAX_MESSAGES { text.len() } else { line_end };
        let found = outline(&text[..limit.min(text.len())], start, end.is_some(), &mut parts);
        self.endless_patterns += usize::from(found.is_none());
        let first_blank = || start + self.peek_while(|c| !c.is_ascii_whitespace()).len();
        let end = end.or(found).unwrap_or_else(first_blank);
        self.open(Kind::Pattern);
        for (kind, range) in parts.into_iter().filter(|(_, range)| range.end <= end) {
            self.take(range.start - self.at, Kind::PatternText);
            if kind == Kind::DefinitionUse {
                self.take(1, Kind::Mark);
                self.take(range.len() - 2, kind);
            }
            self.take(range.end - self.at, if kind == Kind::Comment { kind } else { Kind::Mark });
        }
        self.take(end - self.at, Kind::PatternText);
        self.close();
    }
}

/// Finds the comments and the `{NAME}`s of the pattern at `at`, and its end: the first white space
/// outside quotes, classes and `(?x:…)`. There is none if one of those is unclosed.
fn outline(
    text: &str,
    mut at: usize,
    has_spaces: bool,
    parts: &mut Vec<(Kind, Range<usize>)>,
) -> Option<usize> {
    let (mut ignores_space, mut outer) = (false, Vec::new());
    loop {
        let rest = &text[at..];
        let mut part = |kind, length| {
            parts.push((kind, at..at + length));
            length
        };
        at += match rest.as_bytes() {
            [] | [b'\n', b'%', b'%', ..] => return (!ignores_space).then_some(at),
            [byte, ..] if byte.is_ascii_whitespace() && !ignores_space && !has_spaces => {
                return Some(at);
            }
            [b'"', ..] => enclosed(rest, 1, b'"')?,
            [b'[', b'^', b']', ..] => enclosed(rest, 3, b']')?,
            [b'[', b']', ..] => enclosed(rest, 2, b']')?,
            [b'[', ..] => enclosed(rest, 1, b']')?,
            [b'\\', b'p' | b'P', b'{', ..] => enclosed(rest, 3, b'}')?,
            [b'\\', b'u', b'{', digit, ..] if digit.is_ascii_hexdigit() => 3,
            [b'\\', next, ..] if *next != b'\n' && next.is_ascii() => 2,
            [b'(', b'?', b'#', ..] => part(Kind::Comment, rest.find(')')? + 1),
            [b'/', b'*', ..] if ignores_space => part(Kind::Comment, rest.find("*/")? + 2),
            [b'(', after @ ..] => {
                outer.push(ignores_space);
                let mut on = true;
                let flags = after.strip_prefix(b"?").unwrap_or_default();
                for &flag in flags.iter().take_while(|flag| b"isx-".contains(flag)) {
                    on &= flag != b'-';
                    ignores_space = if flag == b'x' { on } else { ignores_space };
                }
                1
            }
            [b')', ..] => {
                ignores_space = outer.pop().unwrap_or(false);
                1
            }
            [b'{', ..] if starts_name(&rest[1..]) => {
                match rest[1..].find(|c| !is_name_character(c)) {
                    Some(length) if rest[1 + length..].starts_with('}') => {
                        part(Kind::DefinitionUse, length + 2)
                    }
                    _ => 1,
                }
            }
            _ => rest.chars().next().map_or(1, char::len_utf8),
        };
    }
}

/// The length of the string or class that starts `text`, if it has a `close` on its line.
fn enclosed(text: &str, mut at: usize, close: u8) -> Option<usize> {
    loop {
        at += match &text.as_bytes()[at..] {
            [] | [b'\n', ..] | [b'\\', b'\n', ..] | [b'\\'] => return None,
            [b'\\', ..] => 2,
            [b'[', b':', after @ ..] if close == b']' => {
                let is_part = |byte: &&u8| byte.is_ascii_alphabetic() || **byte == b'^';
                let name = after.iter().take_while(is_part).count();
                if name > 0 && after[name..].starts_with(b":]") { name + 4 } else { 1 }
            }
            [byte, ..] if *byte == close => return Some(at + 1),
            _ => 1,
        };
    }
}
