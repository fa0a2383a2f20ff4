//! The characters that ANTLR's strings, ranges and sets stand for.
//!
//! Grammars for UTF-16 name surrogates. No Rust text holds one, so they are left out of sets.

use super::Reader;
use crate::diagnostics::{Diagnostic, Span, excerpt};
use crate::import::syntax::{Kind, Member};
use crate::import::warning;
use std::ops::Range;

/// One character or escape, as it is written.
enum Unit {
    /// A code point, which may be a surrogate.
    Point(u32),
    /// A `-` without a backslash.
    Hyphen,
    Property(String),
}

impl Unit {
    fn point(&self) -> Option<u32> {
        match self {
            Self::Point(point) => Some(*point),
            Self::Hyphen => Some('-'.into()),
            Self::Property(_) => None,
        }
    }
}

impl Reader<'_> {
    pub(super) fn literal(&mut self, range: impl Into<Range<usize>>) -> Kind {
        let span = self.span(range);
        if span.range().len() == "''".len() {
            let error = Diagnostic::error("a string cannot be empty").at(span, "");
            self.diagnostics.push(error.help("remove it; an alternative may be empty"));
        }
        let mut utf16 = Vec::new();
        for point in self.units(span).iter().filter_map(Unit::point) {
            match char::from_u32(point) {
                Some(c) => utf16.extend_from_slice(c.encode_utf16(&mut [0; 2])),
                None => utf16.push(point as u16),
            }
        }
        String::from_utf16(&utf16).map_or(Kind::Set(Vec::new()), Kind::Literal)
    }

    pub(super) fn range(
        &mut self,
        first: impl Into<Range<usize>>,
        last: impl Into<Range<usize>>,
    ) -> Kind {
        let spans = [self.span(first), self.span(last)];
        let ends = spans.map(|span| match &self.units(span)[..] {
            [unit] => unit.point(),
            _ => {
                let error = Diagnostic::error("each end of a range is one character");
                self.diagnostics.push(error.at(span, "").help("write it as in `'a'..'z'`"));
                None
            }
        });
        let [Some(low), Some(high)] = ends else { return Kind::Set(Vec::new()) };
        Kind::Set(Vec::from_iter(self.between(low, high, spans[0].to(spans[1]))))
    }

    pub(super) fn set(&mut self, range: impl Into<Range<usize>>) -> Kind {
        let span = self.span(range);
        let (units, mut members) = (self.units(span), Vec::new());
        let mut rest = &units[..];
        while let [first, later @ ..] = rest {
            rest = later;
            if let Unit::Property(text) = first {
                members.push(Member::Property(text.clone()));
            }
            let Some(low) = first.point() else { continue };
            let mut high = low;
            if let [Unit::Hyphen, last, later @ ..] = rest
                && let Some(point) = last.point()
            {
                (high, rest) = (point, later);
            }
            members.extend(self.between(low, high, span));
        }
        Kind::Set(members)
    }

    fn between(&mut self, low: u32, high: u32, span: Span) -> Option<Member> {
        if low > high {
            let error = Diagnostic::error("this range runs backwards").at(span, "");
            self.diagnostics.push(error.help("in a set, the hyphen itself is `\\-`"));
        }
        let low = char::from_u32(low).unwrap_or('\u{e000}');
        let high = char::from_u32(high).unwrap_or('\u{d7ff}');
        (low <= high).then_some(Member::Range(low, high))
    }

    /// What lies between the quotes or brackets at `span`.
    fn units(&mut self, span: Span) -> Vec<Unit> {
        let text = &self.text[span.range()];
        let (is_set, text) = (text.starts_with('['), &text[..text.len() - 1]);
        let (mut units, mut at) = (Vec::new(), 1);
        while let Some(c) = text[at..].chars().next() {
            let (unit, length) = match c {
                '-' => (Some(Unit::Hyphen), 1),
                '\\' => escape(&text[at..], is_set),
                _ => (Some(Unit::Point(c.into())), c.len_utf8()),
            };
            let place = span.part(at..at + length);
            match unit {
                Some(Unit::Property(name)) if regex_syntax::parse(&name).is_err() => {
                    let message = format!("the Unicode class `{}` is not known", excerpt(&name));
                    let help = "add its ranges to the pattern, as in `[\\u{370}-\\u{3ff}]`";
                    self.diagnostics.push(warning(message).at(place, "it is left out").help(help));
                }
                Some(unit) => units.push(unit),
                None => self.diagnostics.push(
                    Diagnostic::error("invalid escape")
                        .at(place, "")
                        .help("ANTLR has `\\n \\r \\t \\b \\f \\\\ \\uXXXX` and `\\u{X…}`"),
                ),
            }
            at += length;
        }
        units
    }
}

/// The meaning and the length of the escape that `text` begins with.
fn escape(text: &str, is_set: bool) -> (Option<Unit>, usize) {
    let Some(letter) = text[1..].chars().next() else { return (None, 1) };
    let length = 1 + letter.len_utf8();
    let braced = text[length..].strip_prefix('{').and_then(|rest| Some(rest.split_once('}')?.0));
    let number = |digits: &str| {
        let is_plain = digits.bytes().all(|byte| byte.is_ascii_hexdigit());
        let point = u32::from_str_radix(digits, 16).ok();
        point.filter(|&point| is_plain && point <= char::MAX.into()).map(Unit::Point)
    };
    let c = match (letter, braced) {
        ('u', Some(digits)) => return (number(digits), digits.len() + 4),
        ('u', None) => return text.get(2..6).map_or((None, 2), |digits| (number(digits), 6)),
        ('p' | 'P', Some(name)) if is_set => {
            return (Some(Unit::Property(text[..name.len() + 4].into())), name.len() + 4);
        }
        ('n', _) => '\n',
        ('r', _) => '\r',
        ('t', _) => '\t',
        ('b', _) => '\x08',
        ('f', _) => '\x0c',
        _ if letter.is_ascii_punctuation() => letter,
        _ => return (None, length),
    };
    (Some(Unit::Point(c.into())), length)
}
