//! Single characters, escapes and classes in flex's patterns.

use super::Checked;
use super::pattern::Parser;
use super::spelling::unescape;
use crate::diagnostics::{Diagnostic, Warning};
use crate::support::collect::{CollectVec, PushAll};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

/// Each is a list of the first and last characters of its ranges.
const POSIX: [(&str, &str); 12] = [
    ("alnum", "09AZaz"),
    ("alpha", "AZaz"),
    ("blank", "\t\t  "),
    ("cntrl", "\0\x1f\x7f\x7f"),
    ("digit", "09"),
    ("graph", "!~"),
    ("lower", "az"),
    ("print", " ~"),
    ("punct", "!/:@[`{~"),
    ("space", "\t\r  "),
    ("upper", "AZ"),
    ("xdigit", "09AFaf"),
];

/// A character as it is written.
#[derive(Clone, Copy)]
enum Unit {
    Character(char),
    /// An octal or hexadecimal escape.
    Byte(u8),
}

impl Unit {
    fn character(self) -> char {
        match self {
            Self::Character(c) => c,
            Self::Byte(byte) => byte as char,
        }
    }
}

impl Parser<'_, '_> {
    pub fn literal(&mut self, is_quoted: bool) -> Checked<Hir> {
        let start = self.at;
        if !is_quoted
            && let [b'\\', letter @ (b'd' | b's' | b'w' | b'D' | b'S' | b'W'), ..] =
                *self.rest().as_bytes()
        {
            let message = format!("`\\{0}` is just the letter {0} in a `.l` file", letter as char);
            let warning = Diagnostic::warning(Warning::Other, message)
                .at(self.reader.span(start..start + 2), "here");
            self.warn_once(
                warning.help("write a class, such as `[0-9]`, `[[:space:]]` or `[[:alnum:]_]`"),
            );
        }
        let unit = match self.escaped_character(is_quoted) {
            Some(c) => Unit::Character(c),
            None => self.unit()?,
        };
        self.check_byte(unit, start);
        let one = |c: char| match c {
            _ if self.flags.ignore_case => {
                Hir::class(Class::Unicode(fold(range(c, c), self.is_bytes())))
            }
            _ => Hir::literal(c.to_string().into_bytes()),
        };
        Ok(Hir::concat(self.encoded(unit).into_iter().map(one).collect_vec()))
    }

    /// Takes escapes that spell one character in UTF-8, as `\xE2\x89\xA4` does.
    fn escaped_character(&mut self, is_quoted: bool) -> Option<char> {
        if self.is_bytes() || self.peek() != Some('\\') {
            return None;
        }
        let (start, mut bytes) = (self.at, Vec::new());
        while bytes.len() < 4
            && let Ok(Unit::Byte(byte @ 0x80..)) = self.unit()
        {
            bytes.push(byte);
            // In flex such an operator would repeat the last byte alone.
            let is_repeated = !is_quoted && self.rest().starts_with(['*', '+', '?']);
            if let (Ok(text), false) = (std::str::from_utf8(&bytes), is_repeated) {
                return text.chars().next();
            }
        }
        self.at = start;
        None
    }

    /// Classes joined by `{-}` and `{+}`.
    pub fn class_expression(&mut self) -> Checked<ClassUnicode> {
        let mut class = self.bracketed()?;
        loop {
            let subtracts = self.eat("{-}");
            if !subtracts && !self.eat("{+}") {
                return Ok(class);
            }
            if self.peek() != Some('[') {
                return Err(self.error("expected a class", "write it as in `[a-z]{-}[aeiou]`"));
            }
            let other = self.bracketed()?;
            self.reader.patterns.spent += class.ranges().len() / 8;
            if subtracts { class.difference(&other) } else { class.union(&other) }
        }
    }

    fn bracketed(&mut self) -> Checked<ClassUnicode> {
        let open = self.at;
        self.next();
        let negated = self.eat("^");
        let (mut ranges, mut exact) = (Vec::new(), Vec::new());
        let first = self.at;
        while self.at == first || !self.eat("]") {
            if matches!(self.peek(), None | Some('\n')) || self.reader.patterns.is_exhausted() {
                self.at = open;
                return Err(self
                    .error("unclosed class", "end it with `]`; to match a bracket, write `\\[`"));
            }
            if self.at_property() {
                ranges.extend(self.property()?.iter());
            } else if let Some(class) = self.posix()? {
                ranges.extend(class.iter());
            } else {
                self.member(&mut ranges, &mut exact)?;
            }
        }
        let mut class = self.folded(ClassUnicode::new(ranges));
        class.union(&ClassUnicode::new(exact));
        Ok(if negated { self.complement(&class) } else { class })
    }

    /// One character, or a range. What keeps its case even where case is ignored goes to `exact`.
    fn member(
        &mut self,
        ranges: &mut Vec<ClassUnicodeRange>,
        exact: &mut Vec<ClassUnicodeRange>,
    ) -> Checked<()> {
        let start = self.at;
        let first = self.unit()?;
        if !matches!(self.rest().as_bytes(), [b'-', next, ..] if !b"]\n".contains(next)) {
            self.check_byte(first, start);
            ranges.push_all(self.encoded(first).into_iter().map(|c| ClassUnicodeRange::new(c, c)));
            return Ok(());
        }
        self.next();
        let last = self.unit()?;
        let (low, mut high) = (first.character(), last.character());
        let problem = match () {
            () if low > high => {
                Some(("this range runs backwards", "to match a hyphen, put it last in the class"))
            }
            () if self.encoded(last).len() > 1 => {
                Some(("this range is not of bytes", "leave out `%option bytes`"))
            }
            () => None,
        };
        if let Some((message, help)) = problem {
            return Err(Diagnostic::error(message)
                .at(self.reader.span(start..self.at), "here")
                .help(help)
                .into());
        }
        // C scanners write `\x80-\xff` to take in all of UTF-8.
        if matches!(last, Unit::Byte(0xff)) && low <= '\u{80}' && !self.is_bytes() {
            high = char::MAX;
        } else {
            self.check_byte(last, start);
        }
        // flex adds the other case only to a range whose ends are letters of one case.
        let both = |test: fn(&char) -> bool| test(&low) && test(&high);
        let has_case = both(char::is_ascii_lowercase) || both(char::is_ascii_uppercase);
        if has_case || !high.is_ascii() {
            ranges.push(ClassUnicodeRange::new(low, high));
            return Ok(());
        }
        exact.push(ClassUnicodeRange::new(low, high));
        if self.flags.ignore_case && fold(range(low, high), true) != range(low, high) {
            let warning = Diagnostic::warning(Warning::Hint, "this range does not ignore case")
                .at(self.reader.span(start..self.at), "its ends are not letters of one case")
                .help("write its letters as a range of their own, such as `a-z`");
            self.warn_once(warning);
        }
        Ok(())
    }

    /// `[:alpha:]` or `[:^alpha:]`, if one is next.
    fn posix(&mut self) -> Checked<Option<ClassUnicode>> {
        let Some(inside) = self.rest().strip_prefix("[:") else { return Ok(None) };
        let name = inside.strip_prefix('^').unwrap_or(inside);
        let negated = name.len() < inside.len();
        let (name, after) =
            name.split_at(name.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(name.len()));
        if name.is_empty() || !after.starts_with(":]") {
            return Ok(None);
        }
        let Some((_, ends)) = POSIX.iter().find(|class| class.0.eq_ignore_ascii_case(name)) else {
            let names = POSIX.map(|class| class.0).join(", ");
            return Err(self.error("unknown class", &format!("the names are {names}")));
        };
        self.at += "[::]".len() + usize::from(negated) + name.len();
        self.reader.patterns.spent += name.len();
        let ranges = ends
            .as_bytes()
            .chunks(2)
            .map(|ends| ClassUnicodeRange::new(ends[0] as char, ends[1] as char));
        let class = self.folded(ClassUnicode::new(ranges));
        Ok(Some(if negated { self.complement(&class) } else { class }))
    }

    pub fn at_property(&self) -> bool {
        matches!(self.rest().as_bytes(), [b'\\', b'p' | b'P', b'{', ..])
    }

    /// `\p{…}` or `\P{…}`.
    pub fn property(&mut self) -> Checked<ClassUnicode> {
        if self.is_bytes() {
            return Err(
                self.error("a Unicode class cannot match bytes", "leave out `%option bytes`")
            );
        }
        let rest = self.rest();
        let written = rest.find(['}', '\n']).map_or(rest, |close| &rest[..=close]);
        let known = self.reader.patterns.properties.get(written).cloned();
        let class = known.or_else(|| match regex_syntax::parse(written).ok()?.into_kind() {
            HirKind::Class(Class::Unicode(class)) => Some(class),
            HirKind::Class(Class::Bytes(_)) => Some(ClassUnicode::empty()),
            HirKind::Literal(text) => {
                String::from_utf8_lossy(&text.0).chars().next().map(|c| range(c, c))
            }
            _ => None,
        });
        let class = class.ok_or_else(|| {
            self.error(
                "unknown Unicode class",
                "examples are `\\p{L}`, `\\p{Greek}` and `\\p{XID_Start}`",
            )
        })?;
        self.at += written.len();
        self.reader.patterns.spent += written.len() + class.ranges().len() / 4;
        self.reader.patterns.properties.entry(written).or_insert_with(|| class.clone());
        Ok(class)
    }

    fn unit(&mut self) -> Checked<Unit> {
        if !self.eat("\\") {
            return Ok(Unit::Character(self.next().unwrap_or_default()));
        }
        let rest = self.rest();
        let digits = |from: usize, most: usize, radix| {
            let count = rest[from..].chars().take(most).take_while(|c| c.is_digit(radix)).count();
            (
                u32::from_str_radix(&rest[from..from + count], radix).unwrap_or(u32::MAX),
                from + count,
            )
        };
        let byte =
            |(value, length): (u32, usize)| (u8::try_from(value).ok().map(Unit::Byte), length);
        let (unit, length) = match rest.as_bytes() {
            [] | [b'\n', ..] => (None, 0),
            [b'0'..=b'7', ..] => byte(digits(0, 3, 8)),
            [b'x', digit, ..] if digit.is_ascii_hexdigit() => byte(digits(1, 2, 16)),
            [b'u', b'{', digit, ..] if digit.is_ascii_hexdigit() => {
                let (value, length) = digits(2, 6, 16);
                let c = char::from_u32(value).filter(|_| rest[length..].starts_with('}'));
                (c.map(Unit::Character), length + 1)
            }
            _ => {
                let c = rest.chars().next().unwrap_or_default();
                (Some(Unit::Character(unescape(c))), c.len_utf8())
            }
        };
        let Some(unit) = unit else {
            self.at -= 1;
            return Err(self.error(
                "invalid escape",
                "the escapes are those of C, up to `\\377`, and `\\u{…}`",
            ));
        };
        self.at += length;
        self.reader.patterns.spent += length;
        Ok(unit)
    }

    /// The letters of the alphabet that `unit` stands for.
    fn encoded(&self, unit: Unit) -> Vec<char> {
        match unit {
            Unit::Character(c) if self.is_bytes() => {
                c.to_string().bytes().map(char::from).collect_vec()
            }
            _ => vec![unit.character()],
        }
    }

    fn check_byte(&mut self, unit: Unit, start: usize) {
        if let Unit::Byte(byte @ 0x80..) = unit
            && !self.is_bytes()
        {
            let warning =
                Diagnostic::warning(Warning::Other, "this escape is a character, not a byte")
                    .at(
                        self.reader.span(start..self.at),
                        format!("it is U+{byte:04X}, since the input is UTF-8"),
                    )
                    .help(format!("add `%option bytes`, or write `\\u{{{byte:x}}}`"));
            self.warn_once(warning);
        }
    }

    /// A definition is read once for each use.
    fn warn_once(&mut self, warning: Diagnostic) {
        let place = |message: &Diagnostic| message.labels.first().map(|label| label.span);
        if !self.reader.messages.iter().any(|(_, earlier)| place(earlier) == place(&warning)) {
            self.reader.warn(warning);
        }
    }

    pub fn any_but(&self, c: Option<char>) -> ClassUnicode {
        self.complement(&c.map_or_else(ClassUnicode::empty, |c| range(c, c)))
    }

    fn complement(&self, class: &ClassUnicode) -> ClassUnicode {
        let mut all = range('\0', if self.is_bytes() { '\u{ff}' } else { char::MAX });
        all.difference(class);
        all
    }

    pub fn folded(&mut self, class: ClassUnicode) -> ClassUnicode {
        if !self.flags.ignore_case {
            return class;
        }
        if !takes_all_wide(&class) {
            self.reader.patterns.spent +=
                class.iter().map(ClassUnicodeRange::len).sum::<usize>() / 64;
        }
        fold(class, self.is_bytes())
    }

    fn is_bytes(&self) -> bool {
        self.reader.lexicon.settings.bytes
    }
}

/// Adds the other case of each letter. ASCII stays apart from the rest, so `k` is no kelvin sign.
fn fold(mut class: ClassUnicode, is_bytes: bool) -> ClassUnicode {
    let mut parts = vec![range('\0', '\x7f')];
    if !is_bytes && !takes_all_wide(&class) {
        parts.push(range('\u{80}', char::MAX));
    }
    for part in parts {
        let mut letters = class.clone();
        letters.intersect(&part);
        letters.case_fold_simple();
        letters.intersect(&part);
        class.union(&letters);
    }
    class
}

fn takes_all_wide(class: &ClassUnicode) -> bool {
    class.ranges().last().is_some_and(|last| last.start() <= '\u{80}' && last.end() == char::MAX)
}

fn range(first: char, last: char) -> ClassUnicode {
    ClassUnicode::new([ClassUnicodeRange::new(first, last)])
}
