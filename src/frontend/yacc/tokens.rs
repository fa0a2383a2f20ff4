//! The tokens of a `.y` file. They cover every byte, and a block of code is one token.

use super::directives::Directive;
use super::literals::unescape;
use crate::diagnostics::{Diagnostic, FileId, Span, excerpt};
use crate::frontend::code::{self, Language, Pieces, Unclosed};
use std::ops::Range;

/// Not counting trivia. PostgreSQL's grammar has about 25,000.
const MAX_TOKENS: usize = 1_000_000;
/// The most bytes in a name, a string or a type. Each may be copied for every symbol.
const MAX_WORD: usize = 1000;
/// After so many faults the rest of the file is one invalid token.
const MAX_FAULTS: usize = 1000;
/// The same for what is never closed, since each is looked for up to the end of the file.
const MAX_UNCLOSED: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Space,
    /// A comment, or a `#line` line.
    Comment,
    /// A comma outside parentheses, which Bison takes for white space.
    StrayComma,
    Identifier,
    Character(char),
    /// `"…"` or `_("…")`
    String,
    Integer(u32),
    Directive(Directive),
    /// `<…>`
    Tag,
    /// `{…}`
    Code,
    /// `%{…%}`
    Prologue,
    /// `%?{…}`
    Predicate,
    /// `/…/`
    Regex,
    /// `[name]`
    Label,
    /// The first `%%`
    Separator,
    /// The second `%%`, and all that follows.
    Epilogue,
    Mark(u8),
    /// Text that is no token. The scanner has said why.
    Invalid,
    End,
}

impl Kind {
    #[inline(always)]
    pub fn is_trivia(self) -> bool {
        matches!(self, Self::Space | Self::Comment | Self::StrayComma)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub start: usize,
    pub end: usize,
    /// The widths of its opening and closing delimiters.
    delimiters: (u32, u32),
}

impl Token {
    #[inline(always)]
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }

    /// Without the delimiters of a block, a type, a pattern or a label. Quotes stay.
    #[inline(always)]
    pub fn inner(self) -> Range<usize> {
        self.start + self.delimiters.0 as usize..self.end - self.delimiters.1 as usize
    }
}

#[derive(Default)]
pub struct Scanned {
    /// The last is [`Kind::End`].
    pub tokens: Vec<Token>,
    /// Each error, after the index of its token.
    pub faults: Vec<(usize, Diagnostic)>,
    /// Whether a limit was reached, so that the rest of the file is one invalid token.
    pub is_cut_short: bool,
}

pub fn scan(text: &str, file: FileId, language: Language) -> Scanned {
    let (bytes, found) = (text.as_bytes(), Scanned::default());
    let mut scanner = Scanner { text, bytes, file, language, found, parentheses: 0, unclosed: 0 };
    scanner.all();
    scanner.push(Kind::End, text.len()..text.len());
    scanner.found
}

struct Scanner<'a> {
    text: &'a str,
    bytes: &'a [u8],
    file: FileId,
    language: Language,
    found: Scanned,
    /// How many are open. Only inside them does a comma mean anything.
    parentheses: usize,
    unclosed: usize,
}

impl Scanner<'_> {
    fn all(&mut self) {
        let (mut at, mut count, mut in_rules) = (0, 0, false);
        while at < self.bytes.len() {
            if count > MAX_TOKENS {
                let message = format!("the grammar has more than {MAX_TOKENS} words and marks");
                self.fault(Diagnostic::error(message));
            }
            if count > MAX_TOKENS
                || self.found.faults.len() > MAX_FAULTS
                || self.unclosed > MAX_UNCLOSED
            {
                self.found.is_cut_short = true;
                self.push(Kind::Invalid, at..self.bytes.len());
                return;
            }
            at = match self.trivia(at) {
                Ok(Some((kind, end))) => self.push(kind, at..end),
                Err(unclosed) => {
                    self.fault(unclosed.diagnostic(self.file));
                    self.unclosed += 1;
                    self.push(Kind::Comment, at..self.likely_end(at))
                }
                Ok(None) if self.bytes[at] == b'%' && self.byte(at + 1) == b'%' => {
                    let end = self.bytes.len();
                    match std::mem::replace(&mut in_rules, true) {
                        true => self.enclose(Kind::Epilogue, at..end, at + 2..end),
                        false => self.push(Kind::Separator, at..at + 2),
                    }
                }
                Ok(None) => {
                    count += 1;
                    self.token(at)
                }
            };
        }
    }

    /// Scans one token, and returns its end.
    fn token(&mut self, at: usize) -> usize {
        match self.bytes[at] {
            b'_' if self.text[at..].starts_with("_(\"") => {
                let (kind, close) = self.quoted(at + 2);
                let end = close + usize::from(self.byte(close) == b')');
                self.enclose(kind, at..end, at + 2..close)
            }
            b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'.' => self.identifier(at),
            b'0'..=b'9' => self.integer(at),
            b'\'' | b'"' => {
                let (kind, end) = self.quoted(at);
                self.push(kind, at..end)
            }
            b'{' => self.block(Kind::Code, at, at),
            b'<' => self.tag(at),
            b'/' => self.regex(at),
            b'[' => self.label(at),
            b'%' if self.byte(at + 1) == b'{' => self.block(Kind::Prologue, at, at),
            b'%' if self.byte(at + 1) == b'?' => match self.after_trivia(at + 2) {
                open if self.byte(open) == b'{' => self.block(Kind::Predicate, at, open),
                _ => self.invalid(at),
            },
            b'%' if self.byte(at + 1).is_ascii_alphabetic() => {
                let end = self.name_end(at + 1);
                self.push(Kind::Directive(Directive::named(&self.text[at..end])), at..end)
            }
            b',' if self.parentheses == 0 => self.push(Kind::StrayComma, at..at + 1),
            mark @ (b':' | b';' | b'|' | b'=' | b',' | b'(' | b')' | b'?' | b'*' | b'+') => {
                self.parentheses = match mark {
                    b'(' => self.parentheses + 1,
                    b')' => self.parentheses.saturating_sub(1),
                    b':' | b';' => 0,
                    _ => self.parentheses,
                };
                self.push(Kind::Mark(mark), at..at + 1)
            }
            0x80.. if self.text[at..].starts_with(char::is_alphabetic) => self.identifier(at),
            _ => self.invalid(at),
        }
    }

    #[inline(always)]
    fn byte(&self, at: usize) -> u8 {
        if at < self.bytes.len() { self.bytes[at] } else { 0 }
    }

    #[inline(always)]
    fn push(&mut self, kind: Kind, Range { start, end }: Range<usize>) -> usize {
        self.enclose(kind, start..end, start..end)
    }

    #[inline(always)]
    fn enclose(&mut self, kind: Kind, whole: Range<usize>, inner: Range<usize>) -> usize {
        let Range { start, end } = whole;
        if end - start > MAX_WORD && matches!(kind, Kind::Identifier | Kind::String | Kind::Tag) {
            let message = format!("a name, a string or a type has more than {MAX_WORD} bytes");
            self.error(start..end, message, "shorten it; `type` in the prologue names a long type");
        }
        let delimiters = ((inner.start - start) as u32, (end - inner.end) as u32);
        self.found.tokens.push(Token { kind, start, end, delimiters });
        end
    }

    /// Records a fault of the token that is pushed next.
    fn fault(&mut self, error: Diagnostic) {
        self.found.faults.push((self.found.tokens.len(), error));
    }

    fn error(&mut self, range: Range<usize>, message: impl Into<String>, help: &str) {
        self.fault(Diagnostic::error(message).at(Span::new(self.file, range), "").help(help));
    }

    /// Makes `range` an invalid token.
    fn reject(&mut self, range: Range<usize>, message: impl Into<String>, help: &str) -> usize {
        self.error(range.clone(), message, help);
        self.push(Kind::Invalid, range)
    }

    fn line_end(&self, at: usize) -> usize {
        self.text[at..].find('\n').map_or(self.text.len(), |length| at + length)
    }

    /// The kind and the end of the white space or the comment at `at`.
    fn trivia(&self, at: usize) -> Result<Option<(Kind, usize)>, Unclosed> {
        let mut end = at;
        loop {
            match self.byte(end) {
                b' ' | b'\t'..=b'\r' | 0x1a => end += 1,
                0x80.. => match self.text[end..].chars().next() {
                    Some(c) if c.is_whitespace() || c == '\u{feff}' => end += c.len_utf8(),
                    _ => break,
                },
                _ => break,
            }
        }
        Ok(Some(match self.byte(at) {
            _ if end > at => (Kind::Space, end),
            b'/' if self.byte(at + 1) == b'/' => (Kind::Comment, self.line_end(at)),
            b'/' if self.byte(at + 1) == b'*' => {
                let mut pieces = Pieces::new(self.text, at, Language::C);
                pieces.try_next()?;
                (Kind::Comment, pieces.at)
            }
            b'#' if self.text[at..].starts_with("#line ") => (Kind::Comment, self.line_end(at)),
            _ => return Ok(None),
        }))
    }

    /// For the trivia inside a token, as in `[ name ]`.
    fn after_trivia(&self, mut at: usize) -> usize {
        loop {
            match self.trivia(at) {
                Ok(Some((_, end))) => at = end,
                _ if self.byte(at) == b',' => at += 1,
                _ => return at,
            }
        }
    }

    /// Where something that opens at `open` and is never closed was meant to end: before the first
    /// line that looks like grammar again.
    fn likely_end(&self, open: usize) -> usize {
        let indent = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
        let depth = indent(&self.text[self.text[..open].rfind('\n').map_or(0, |at| at + 1)..]);
        let mut end = self.line_end(open);
        while end < self.text.len() {
            let next = self.line_end(end + 1);
            let line = &self.text[end + 1..next];
            let is_bar = line.trim_start().starts_with('|') && indent(line) <= depth.max(4);
            if is_bar || line.trim() == ";" || self.starts_item(end + 1) {
                break;
            }
            end = next;
        }
        end
    }

    /// Whether the line at `at` begins with a directive, `%%` or the head of a rule.
    fn starts_item(&self, at: usize) -> bool {
        match self.byte(at) {
            b'%' => self.byte(at + 1).is_ascii_alphabetic() || self.byte(at + 1) == b'%',
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => {
                let rest = self.text[self.name_end(at)..].trim_start();
                let is_typed = rest.starts_with('<')
                    && rest.lines().next().is_some_and(|line| line.contains(">:"));
                is_typed || rest.starts_with(':') && !rest.starts_with("::")
            }
            _ => false,
        }
    }

    /// A name with letters beyond ASCII is an error, but one name.
    fn identifier(&mut self, at: usize) -> usize {
        let ascii_end = self.name_end(at);
        let mut end = ascii_end;
        while self.byte(end) >= 0x80
            && let Some(c) = self.text[end..].chars().next().filter(|c| c.is_alphabetic())
        {
            if end == ascii_end {
                let help = "a name holds ASCII letters, digits, `_`, `.` and `-`";
                self.error(end..end + c.len_utf8(), format!("unexpected `{c}`"), help);
            }
            end = self.name_end(end + c.len_utf8());
        }
        self.push(Kind::Identifier, at..end)
    }

    fn name_end(&self, mut at: usize) -> usize {
        while matches!(self.byte(at), b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | b'.' | b'-')
        {
            at += 1;
        }
        at
    }

    fn integer(&mut self, at: usize) -> usize {
        let end = self.name_end(at);
        let word = &self.text[at..end];
        let (digits, radix) = match word.strip_prefix("0x").or(word.strip_prefix("0X")) {
            Some(digits) => (digits, 16),
            None => (word, 10),
        };
        let value = i32::from_str_radix(digits, radix).ok().and_then(|n| u32::try_from(n).ok());
        if value.is_none() {
            let help = "a number is at most 2147483647, and a name starts with a letter";
            self.error(at..end, format!("`{}` is no number and no name", excerpt(word)), help);
        }
        let is_number = word.bytes().all(|byte| byte.is_ascii_digit());
        let stand_in = if is_number { Kind::Integer(1) } else { Kind::Identifier };
        self.push(value.map_or(stand_in, Kind::Integer), at..end)
    }

    /// The kind and the end of a string or a character.
    fn quoted(&mut self, at: usize) -> (Kind, usize) {
        let quote = self.bytes[at];
        let mut close = at + 1;
        while close < self.bytes.len() && self.bytes[close] != quote && self.bytes[close] != b'\n' {
            close += 1 + usize::from(self.bytes[close] == b'\\' && self.byte(close + 1) != b'\n');
        }
        // In `'a 'b'` the second quote opens the next character.
        let is_next = quote == b'\''
            && close == at + 3
            && self.byte(at + 1) != b'\\'
            && self.byte(at + 2) == b' ';
        if self.byte(close) != quote || is_next {
            let what = if quote == b'"' { "string" } else { "character" };
            let help = format!("end it with `{}` on the same line", quote as char);
            self.error(at..self.line_end(at), format!("unclosed {what}"), &help);
            return (Kind::Invalid, self.line_end(at));
        }
        let inner = &self.text[at + 1..close];
        if quote == b'"' && !inner.contains('\\') {
            return (Kind::String, close + 1);
        }
        let value = unescape(inner).unwrap_or_else(|bad| {
            let message = format!("invalid escape `{}`", excerpt(&inner[bad.clone()]));
            let help = r"write `\\` for a backslash; a character's number may not be 0";
            self.error(at + 1 + bad.start..at + 1 + bad.end, message, help);
            "?".into()
        });
        let mut chars = value.chars();
        let kind = match (quote, chars.next(), chars.next()) {
            (b'"', ..) => Kind::String,
            (_, Some(c), None) => Kind::Character(c),
            _ => {
                let help = "a longer text goes in double quotes, and a quote is `'\\''`";
                self.error(at..close + 1, "single quotes must hold one character", help);
                Kind::String
            }
        };
        (kind, close + 1)
    }

    /// The token starts at `at`, and its `{` or `%{` at `open`.
    fn block(&mut self, kind: Kind, at: usize, open: usize) -> usize {
        let language = self.language;
        let width = if kind == Kind::Prologue { 2 } else { 1 };
        let closing = |text| match kind {
            Kind::Prologue => code::closing_percent(text, open, language),
            _ => code::closing_brace(text, open, language),
        };
        let unclosed = match closing(self.text) {
            Ok(close) => return self.enclose(kind, at..close + width, open + width..close),
            Err(unclosed) => unclosed,
        };
        let end = self.likely_end(open);
        // An open string takes later quotes for its own, so the true fault shows only in the part.
        self.fault(closing(&self.text[..end]).err().unwrap_or(unclosed).diagnostic(self.file));
        self.unclosed += 1;
        self.enclose(kind, at..end, open + width..end)
    }

    fn tag(&mut self, at: usize) -> usize {
        // A `>` beyond the head of another rule belongs to something else.
        let is_near = |&close: &usize| {
            !(at..close).any(|end| self.bytes[end] == b'\n' && self.starts_item(end + 1))
        };
        let Some(close) = code::closing_angle(self.text, at).filter(is_near) else {
            self.unclosed += 1;
            let help = "end it with `>`; the token for a less-than sign is `'<'`";
            return self.reject(at..at + 1, "unclosed type", help);
        };
        self.enclose(Kind::Tag, at..close + 1, at + 1..close)
    }

    /// A slash inside a class, as in `[^/]`, does not end the pattern.
    fn regex(&mut self, at: usize) -> usize {
        let (mut close, mut classes) = (at + 1, 0usize);
        while close < self.bytes.len() && self.bytes[close] != b'\n' {
            match self.bytes[close] {
                b'/' if classes == 0 => {
                    let mut end = close + 1;
                    if self.byte(end).is_ascii_alphabetic() {
                        end = self.name_end(end);
                        let help = r"flags go inside, as in `/(?i)select/`, and a slash is `\/`";
                        self.error(close + 1..end, "letters after a pattern", help);
                    }
                    return self.enclose(Kind::Regex, at..end, at + 1..close);
                }
                b'\\' if self.byte(close + 1) != b'\n' => close += 1,
                b'[' => {
                    classes += 1;
                    close += usize::from(self.byte(close + 1) == b'^');
                    close += usize::from(self.byte(close + 1) == b']');
                }
                b']' => classes = classes.saturating_sub(1),
                _ => {}
            }
            close += 1;
        }
        let help = match classes {
            0 => "end it with `/` on the same line; the token for a slash is `'/'`",
            _ => r"a `[` in it has no `]`; write `\[` for the bracket itself",
        };
        self.reject(at..self.line_end(at), "unclosed pattern", help)
    }

    fn label(&mut self, at: usize) -> usize {
        let start = self.after_trivia(at + 1);
        let end = self.name_end(start);
        let close = self.after_trivia(end);
        if end > start && !self.bytes[start].is_ascii_digit() && self.byte(close) == b']' {
            return self.enclose(Kind::Label, at..close + 1, start..end);
        }
        let line = &self.text[at..self.line_end(at)];
        let end = at + line.find(']').map_or(1, |length| length + 1);
        let help = "brackets name a symbol, as in `expr[left]`; an optional part is `( … )?`";
        self.reject(at..end, "expected one name between `[` and `]`", help)
    }

    fn invalid(&mut self, at: usize) -> usize {
        let c = self.text[at..].chars().next().unwrap_or_default();
        let mut end = at + c.len_utf8();
        let help = match c {
            '#' => {
                self.error(at..end, "unexpected `#`", "comments are `// …` and `/* … */`");
                return self.push(Kind::Invalid, at..self.line_end(at));
            }
            '}' => "no `{` is open here; the token for a brace is `'}'`".into(),
            '-' if self.byte(end) == b'>' => {
                end += 1;
                "a rule is written `name: symbols ;`".into()
            }
            '‘' | '’' | '“' | '”' => "use the straight quotes `'` and `\"`".into(),
            _ => format!("as a token it is written `{c:?}`"),
        };
        self.reject(at..end, format!("unexpected `{}`", &self.text[at..end]), &help)
    }
}
