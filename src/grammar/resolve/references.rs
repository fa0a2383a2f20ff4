//! Finds `$1`, `@name`, `YYERROR` and their kin in an action, and turns names into positions.

use super::Report;
use super::fields::Fields;
use super::language::comment_over_rules;
use crate::diagnostics::{Diagnostic, Span, Warning, excerpt, nearest};
use crate::frontend::code::{Ending, Language, Piece, Pieces, closing_angle, ending, macro_bodies};
use crate::frontend::yacc::{Alternative, Item, ItemKind, NameKind, Text};
use crate::grammar::Control;
use crate::options::Purpose;
use crate::support::collect::{CollectVec, PushAll};
use crate::support::hash::IndexMap;
use crate::support::sort::IndirectSort;
use std::cell::OnceCell;
use std::ops::Range;

/// The lowest position of an inherited value.
const MIN_POSITION: i32 = -1000;

/// The most references in one action.
const MAX_REFERENCES: usize = 100_000;

/// An action whose references are in range.
pub struct Body<'a> {
    pub parts: Vec<Part<'a>>,
    pub span: Span,
    pub is_predicate: bool,
    pub ending: Ending,
    /// As [`Action::names`](crate::grammar::Action).
    pub names: Vec<(i32, &'a str)>,
}

pub enum Part<'a> {
    Text(Text<'a>),
    Value(Reference<'a>),
    Span(Reference<'a>),
    Control(Control, Span),
}

#[derive(Clone, Copy)]
pub struct Reference<'a> {
    pub target: Target,
    /// The type in `$<T>1`.
    pub tag: Option<Text<'a>>,
    pub written: Text<'a>,
}

/// The colon that is inserted between a field's name and its value, where a reference is used in
/// field init shorthand.
pub const FIELD_COLON: Text = Text { text: ": ", span: Span::NOWHERE };

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Result,
    Position(i32),
}

impl<'a> Body<'a> {
    pub fn values(&self) -> impl Iterator<Item = &Reference<'a>> {
        self.parts.iter().filter_map(|part| match part {
            Part::Value(reference) => Some(reference),
            _ => None,
        })
    }

    /// Whether it is taken to end in a value, where gen has to choose a type for it.
    pub fn has_tail(&self) -> bool {
        matches!(self.ending, Ending::Value | Ending::Expression | Ending::Macro)
    }

    pub fn assigns(&self) -> bool {
        self.values().any(|reference| reference.target == Target::Result)
    }
}

/// The names by which the actions of one alternative know its symbols.
pub struct Names<'a> {
    lhs: &'a str,
    alternative: &'a Alternative<'a>,
    /// The first two positions of each name. Most rules never ask.
    positions: OnceCell<IndexMap<&'a str, [usize; 2]>>,
    /// The label of each symbol, if it has one.
    labels: Vec<Option<&'a str>>,
}

impl<'a> Names<'a> {
    pub fn new(lhs: &'a str, alternative: &'a Alternative<'a>) -> Self {
        let labels =
            counted(alternative).map(|item| item.label.map(|label| label.text)).collect_vec();
        Self { lhs, alternative, positions: OnceCell::new(), labels }
    }

    fn all(&self) -> impl Iterator<Item = (usize, &'a str)> {
        let items = (1..).zip(counted(self.alternative));
        items.filter_map(|(position, item)| Some((position, name_of(item)?)))
    }

    /// `usize::MAX` stands for none.
    fn positions(&self, name: &str) -> [usize; 2] {
        let positions = self.positions.get_or_init(|| {
            let mut positions = IndexMap::default();
            for (position, name) in self.all() {
                positions
                    .entry(name)
                    .and_modify(|[_, second]: &mut [usize; 2]| *second = position.min(*second))
                    .or_insert([position, usize::MAX]);
            }
            positions
        });
        positions.get(name).copied().unwrap_or([usize::MAX; 2])
    }
}

/// The items that have a position.
pub fn counted<'a>(alternative: &'a Alternative<'a>) -> impl Iterator<Item = &'a Item<'a>> {
    let counts =
        |item: &&Item| item.kind.is_symbol() || matches!(item.kind, ItemKind::Action { .. });
    alternative.items.iter().filter(counts)
}

/// A label hides the symbol's own name.
fn name_of<'a>(item: &Item<'a>) -> Option<&'a str> {
    match (&item.kind, item.label) {
        (_, Some(label)) => Some(label.text),
        (ItemKind::Symbol(name), _) if name.kind == NameKind::Identifier => Some(name.text),
        (ItemKind::Call { name, .. }, _) => Some(name.text),
        (ItemKind::Repeat(inner, _), _) => name_of(inner),
        _ => None,
    }
}

/// Where an action stands in its rule.
pub struct Site<'n, 'a> {
    pub names: &'n Names<'a>,
    /// The number of symbols before it.
    pub before: usize,
    pub is_mid_rule: bool,
}

/// What follows a `$` or `@` and its type.
#[derive(Clone, Copy)]
enum Key<'a> {
    Result,
    Number(&'a str),
    Name(&'a str),
}

impl<'a> Site<'_, 'a> {
    pub fn read(
        &self,
        code: Text<'a>,
        is_predicate: bool,
        language: Language,
        report: &mut Report,
    ) -> Body<'a> {
        let text = code.text;
        let is_rust = language == Language::Rust;
        let mut pieces = Pieces::new(text, 0, language);
        let (mut parts, mut names, mut copied) = (Vec::new(), Vec::new(), 0);
        let mut last = (Piece::Mark(b';'), "");
        let (mut macro_end, mut may_have_tags, mut strays) = (0, true, Vec::new());
        let mut fields = Fields::default();
        while let Some((piece, range)) = pieces.next() {
            let (start, word) = (range.start, &text[range.clone()]);
            let part = match piece {
                Piece::Comment => continue,
                Piece::Mark(b'@') if is_rust && is_binding(last) => None,
                Piece::Mark(sigil @ (b'$' | b'@')) => split(code, start, &mut may_have_tags)
                    .or_else(|| {
                        strays.push(start);
                        None
                    })
                    .filter(|(_, key, _)| start >= macro_end || !matches!(key, Key::Name(_)))
                    .map(|(tag, key, end)| {
                        pieces.at = end;
                        let written = code.slice(start..end);
                        let target = self.locate(key, written, report);
                        if let (Key::Name(_), Some(_)) = (key, target) {
                            self.check_longer_name(code, start..end, report);
                        }
                        if let Some(Target::Position(position @ 1..)) = target {
                            let name = match key {
                                Key::Name(name) => Some(name),
                                _ => self.names.labels[position as usize - 1],
                            };
                            names.push_all(name.map(|name| (position, name)));
                        }
                        match target {
                            Some(target) if sigil == b'$' => {
                                Part::Value(Reference { target, tag, written })
                            }
                            Some(target) => Part::Span(Reference { target, tag, written }),
                            // Reported; this keeps further messages about the action away.
                            None => Part::Control(Control::Abort, written.span),
                        }
                    }),
                Piece::Word if word == "macro_rules" && start >= macro_end => {
                    macro_end = end_of_macro(pieces.clone());
                    None
                }
                Piece::Word if last.1 != "." => control(word).map(|control| {
                    let mut ahead = pieces.clone();
                    let mut next_is =
                        |mark| ahead.next().is_some_and(|(p, _)| p == Piece::Mark(mark));
                    if next_is(b'(') && next_is(b')') {
                        pieces = ahead;
                    }
                    Part::Control(control, code.span.part(start..pieces.at))
                }),
                _ => None,
            };
            if let Some(part) = part {
                parts.push(Part::Text(code.slice(copied..start)));
                let name = code.slice(start + 1..pieces.at);
                if matches!(part, Part::Value(_))
                    && is_rust
                    && name.text.starts_with(|c: char| c.is_alphabetic() || c == '_')
                    && fields.is_short(last.1, pieces.clone())
                {
                    parts.push_all([name, FIELD_COLON].map(Part::Text));
                }
                parts.push(part);
                copied = pieces.at;
            }
            fields.pass(piece, word, last.1);
            last = (piece, word);
            if parts.len() > 2 * MAX_REFERENCES {
                let message = format!("this action has more than {MAX_REFERENCES} references");
                report.in_code(Diagnostic::error(message).at(code.span, ""));
                break;
            }
        }
        parts.push(Part::Text(code.slice(copied..text.len())));
        names.sort_indirectly();
        names.dedup();
        check_strays(code, &strays, report);
        if let Some(warning) = is_rust.then(|| comment_over_rules(code)).flatten() {
            report.push(warning);
        }
        let ending = if report.is_foreign { Ending::Statement } else { ending(&plain(&parts)) };
        Body { parts, span: code.span, is_predicate, ending, names }
    }

    /// Warns of `$a.b`, which is a field of `$a`, in a rule that has a symbol `a.b` too.
    fn check_longer_name(&self, code: Text, reference: Range<usize>, report: &mut Report) {
        const LONGEST: usize = 200;
        let rest = &code.text[reference.start + 1..];
        let in_name = |byte: &u8| byte.is_ascii_alphanumeric() || b"_.-".contains(byte);
        let most = rest.bytes().take(LONGEST).take_while(in_name).count();
        let ends = (reference.len() + 1..=most).rev();
        let mut names = ends.filter(|&end| end == most || b".-".contains(&rest.as_bytes()[end]));
        let Some(end) = names.find(|&end| !self.targets(&rest[..end]).is_empty()) else { return };
        let (short, long) = (&code.text[reference.clone()], &rest[..end]);
        let (sigil, name) = short.split_at(1);
        let message = format!("`{sigil}{long}` refers to `{name}`, not to `{long}`");
        let help = format!("write `{sigil}[{long}]`, or `{sigil}[{name}]{}`", &long[name.len()..]);
        let span = code.span.part(reference.start..reference.start + 1 + end);
        report.in_code(Diagnostic::warning(Warning::Hint, message).at(span, "").help(help));
    }

    fn locate(&self, key: Key, written: Text, report: &mut Report) -> Option<Target> {
        let shown = || excerpt(written.text);
        let error = match key {
            Key::Result => return Some(Target::Result),
            Key::Number(digits) => match digits.parse::<i32>() {
                Ok(position) if (MIN_POSITION..=self.before as i32).contains(&position) => {
                    return Some(Target::Position(position));
                }
                _ => Diagnostic::error(format!("`{}` is out of range", shown())).help(
                    match self.before {
                        _ if digits.starts_with('-') => {
                            format!("the lowest position is {MIN_POSITION}")
                        }
                        0 => "no symbol comes before this action".into(),
                        1 => "only one symbol comes before this action".into(),
                        count => format!("only {count} symbols come before this action"),
                    },
                ),
            },
            Key::Name(name) => match self.targets(name)[..] {
                [target] => return Some(target),
                [] if report.found.is_full() || report.purpose == Purpose::Tree => return None,
                [] => self.unknown(name, written),
                _ => Diagnostic::error(format!("`{}` names more than one symbol", shown()))
                    .help(format!("tell them apart with labels, as in `{}[left]`", excerpt(name))),
            },
        };
        report.in_code(error.at(written.span, ""));
        None
    }

    fn targets(&self, name: &str) -> Vec<Target> {
        let mut targets = Vec::new();
        for position in self.names.positions(name) {
            if position <= self.before {
                targets.push(Target::Position(position as i32));
            } else if position == self.before + 1 && self.is_mid_rule {
                targets.push(Target::Result);
            }
        }
        if name == self.names.lhs && !self.is_mid_rule {
            targets.push(Target::Result);
        }
        targets
    }

    fn unknown(&self, name: &str, written: Text) -> Diagnostic {
        let error = Diagnostic::error(format!("`{}` names no symbol here", excerpt(written.text)));
        if self.names.positions(name)[0] != usize::MAX || name == self.names.lhs {
            return error.help("a mid-rule action sees only the symbols before it");
        }
        let visible = self.names.all().take_while(|pair| pair.0 <= self.before).map(|pair| pair.1);
        let visible: Vec<&str> = visible.take(100).collect_vec();
        let is_longer =
            |other: &&&str| other.strip_prefix(name).is_some_and(|s| s.starts_with(['.', '-']));
        if let Some(longer) = visible.iter().find(is_longer) {
            return error.help(format!(
                "a name with `.` or `-` goes in brackets: `$[{}]`",
                excerpt(longer)
            ));
        }
        match nearest(name, visible.iter().copied().chain([self.names.lhs])) {
            Some(near) => {
                let end = written.text.trim_end_matches(']').len();
                let needs_brackets = near.contains(['.', '-']) && end == written.text.len();
                let near = if needs_brackets { format!("[{near}]") } else { near.into() };
                error.did_you_mean(written.span.part(end - name.len()..end), &near)
            }
            None => {
                error.help("use a symbol's position, its `[label]`, or its name if it has no label")
            }
        }
    }
}

/// The code with a name in the place of each reference.
pub fn plain(parts: &[Part]) -> String {
    let word = |part: &Part<'_>| match part {
        Part::Control(Control::ErrOk | Control::ClearIn, _) => " yyerrok ",
        Part::Control(Control::Accept | Control::Abort | Control::Error, _) => " YYERROR ",
        _ => " yy ",
    };
    parts
        .iter()
        .map(|part| if let Part::Text(text) = part { text.text } else { word(part) })
        .collect()
}

/// Reports each `$` or `@` at `strays`, which begins no reference, unless a macro may want it.
fn check_strays(code: Text, strays: &[usize], report: &mut Report) {
    let macros = if strays.is_empty() { Vec::new() } else { macro_bodies(code.text) };
    for &at in strays {
        let next = macros.get(macros.partition_point(|body| body.end <= at));
        if next.is_some_and(|body| body.contains(&at)) || report.is_full() {
            continue;
        }
        let (sigil, span) = (&code.text[at..=at], code.span.part(at..at + 1));
        let help =
            format!("write `{sigil}$`, `{sigil}1`, `{sigil}name` or `{sigil}[a.b]`, with no space");
        if code.text[at + 1..].starts_with(['.', '-', '[']) {
            let error = Diagnostic::error(format!("this `{sigil}` begins an invalid reference"));
            report.in_code_as(Warning::Hint, error.at(span, "").help(help));
        } else {
            let warning = Diagnostic::warning(Warning::Hint, format!("stray `{sigil}`"));
            report.in_code(warning.at(span, "it refers to nothing").help(help));
        }
    }
}

/// Whether an `@` after this piece binds a pattern, as in `n @1..=9`.
fn is_binding((piece, word): (Piece, &str)) -> bool {
    piece == Piece::Word
        && !matches!(word, "return" | "break" | "in" | "if" | "match" | "while" | "mut" | "else")
}

fn control(word: &str) -> Option<Control> {
    Some(match word {
        "YYACCEPT" => Control::Accept,
        "YYABORT" => Control::Abort,
        "YYERROR" => Control::Error,
        "yyerrok" => Control::ErrOk,
        "yyclearin" => Control::ClearIn,
        "YYRECOVERING" => Control::Recovering,
        _ => return None,
    })
}

/// The end of a `macro_rules!` definition, inside which `$name` is the macro's own.
fn end_of_macro(pieces: Pieces) -> usize {
    let mut depth = 0;
    for (piece, range) in pieces {
        match piece {
            Piece::Mark(b'{' | b'(' | b'[') => depth += 1,
            Piece::Mark(b'}' | b')' | b']') if depth <= 1 => return range.end,
            Piece::Mark(b'}' | b')' | b']') => depth -= 1,
            _ => {}
        }
    }
    usize::MAX
}

/// The type, key and end of the reference whose sigil is at `start`, if it is one.
/// After one malformed type no more are looked for, which keeps the work linear.
fn split<'a>(
    code: Text<'a>,
    start: usize,
    may_have_tags: &mut bool,
) -> Option<(Option<Text<'a>>, Key<'a>, usize)> {
    let text = code.text;
    let mut at = start + 1;
    let mut tag = None;
    if text[start..].starts_with("$<") && std::mem::take(may_have_tags) {
        let close = closing_angle(text, at)?;
        tag = Some(code.slice(at + 1..close));
        at = close + 1;
    }
    let bytes = text.as_bytes();
    let run = |from: usize, belongs: fn(&u8) -> bool| {
        from + bytes[from..].iter().take_while(|byte| belongs(byte)).count()
    };
    let (key, end) = match bytes[at..] {
        [b'$', ..] => (Key::Result, at + 1),
        [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..] => {
            let end = run(at + 1, u8::is_ascii_digit);
            (Key::Number(&text[at..end]), end)
        }
        [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
            let end = run(at, |byte| byte.is_ascii_alphanumeric() || *byte == b'_');
            (Key::Name(&text[at..end]), end)
        }
        [b'[', ..] => {
            let end = run(at + 1, |byte| byte.is_ascii_alphanumeric() || b"_.-".contains(byte));
            if end == at + 1 || bytes.get(end) != Some(&b']') {
                return None;
            }
            (Key::Name(&text[at + 1..end]), end + 1)
        }
        _ => return None,
    };
    *may_have_tags |= tag.is_some();
    Some((tag.filter(|tag| !tag.text.trim().is_empty()), key, end))
}
