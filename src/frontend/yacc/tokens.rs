//! The tokens of a `.y` file. A block of code is one token.

use super::literals::unescape;
use crate::diagnostics::{Diagnostic, Diagnostics, Failed, FileId, Span, excerpt};
use crate::frontend::code::{self, Language, Pieces, Unclosed};
use std::ops::Range;

/// PostgreSQL's grammar has about 25,000.
const MAX_TOKENS: usize = 1_000_000;
/// The most bytes in a name, a string or a type. Each may be copied for every symbol.
const MAX_WORD: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Identifier,
    Character(char),
    String,
    Integer(u32),
    /// `%name`
    Directive,
    /// `<…>`
    Tag,
    /// `{…}`
    Code,
    /// `%{…%}`
    Prologue,
    /// `%?{…}`; the token is its block.
    Predicate,
    /// `/…/`
    Regex,
    /// `[name]`; the token is its name.
    Label,
    /// `%%`
    Separator,
    /// All that follows the second `%%`.
    Epilogue,
    Mark(u8),
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub start: usize,
    pub end: usize,
}

/// The last token is [`Kind::End`]. It fails when the rest of the file cannot be told apart.
pub fn scan(
    text: &str,
    file: FileId,
    language: Language,
    tokens: &mut Vec<Token>,
    problems: &mut Diagnostics,
) -> Result<(), Failed> {
    let mut scanner = Scanner { text, bytes: text.as_bytes(), file, language, tokens, problems };
    let result = scanner.all();
    scanner.push(Kind::End, text.len()..text.len());
    result
}

struct Scanner<'a> {
    text: &'a str,
    bytes: &'a [u8],
    file: FileId,
    language: Language,
    tokens: &'a mut Vec<Token>,
    problems: &'a mut Diagnostics,
}

impl Scanner<'_> {
    fn all(&mut self) -> Result<(), Failed> {
        let mut in_rules = false;
        let mut at = self.blanks(0)?;
        while at < self.bytes.len() {
            if self.bytes[at] == b'%' && self.byte(at + 1) == b'%' {
                if std::mem::replace(&mut in_rules, true) {
                    self.push(Kind::Epilogue, at + 2..self.bytes.len());
                    break;
                }
                at = self.push(Kind::Separator, at..at + 2);
            } else {
                at = self.token(at)?;
            }
            if self.tokens.len() > MAX_TOKENS {
                let message = format!("the grammar has more than {MAX_TOKENS} words and marks");
                return Err(self.problems.fail(Diagnostic::error(message)));
            }
            if self.problems.is_full() {
                return Err(Failed);
            }
            at = self.blanks(at)?;
        }
        Ok(())
    }

    /// Scans one token, and returns its end.
    fn token(&mut self, at: usize) -> Result<usize, Failed> {
        Ok(match self.bytes[at] {
            b'_' if self.text[at..].starts_with("_(\"") => {
                let end = self.quoted(at + 2);
                end + usize::from(self.byte(end) == b')')
            }
            b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'.' => {
                self.push(Kind::Identifier, at..self.name_end(at))
            }
            b'0'..=b'9' => self.integer(at),
            b'\'' | b'"' => self.quoted(at),
            b'{' => self.block(Kind::Code, at)?,
            b'<' => self.tag(at)?,
            b'/' => self.regex(at),
            b'[' => self.label(at)?,
            b'%' if self.byte(at + 1) == b'{' => {
                let close = code::closing_percent(self.text, at, self.language);
                let close = close.map_err(|unclosed| self.unclosed(unclosed))?;
                self.push(Kind::Prologue, at..close + 2)
            }
            b'%' if self.byte(at + 1) == b'?' => match self.blanks(at + 2)? {
                open if self.byte(open) == b'{' => self.block(Kind::Predicate, open)?,
                _ => self.invalid(at),
            },
            b'%' if self.byte(at + 1).is_ascii_alphabetic() => {
                self.push(Kind::Directive, at..self.name_end(at + 1))
            }
            mark @ (b':' | b';' | b'|' | b'=' | b',' | b'(' | b')' | b'?' | b'*' | b'+') => {
                self.push(Kind::Mark(mark), at..at + 1)
            }
            _ => self.invalid(at),
        })
    }

    #[inline(always)]
    fn byte(&self, at: usize) -> u8 {
        if at < self.bytes.len() { self.bytes[at] } else { 0 }
    }

    #[inline(always)]
    fn push(&mut self, kind: Kind, Range { start, end }: Range<usize>) -> usize {
        if end - start > MAX_WORD && matches!(kind, Kind::Identifier | Kind::String | Kind::Tag) {
            let message = format!("a name, a string or a type has more than {MAX_WORD} bytes");
            self.error(start..end, message, "shorten it; `type` in the prologue names a long type");
        }
        self.tokens.push(Token { kind, start, end });
        end
    }

    fn error(&mut self, range: Range<usize>, message: impl Into<String>, help: &str) -> usize {
        let span = Span::new(self.file, range.clone());
        self.problems.push(Diagnostic::error(message).at(span, "").help(help));
        range.end
    }

    fn unclosed(&mut self, unclosed: Unclosed) -> Failed {
        self.problems.fail(unclosed.diagnostic(self.file))
    }

    fn line_end(&self, at: usize) -> usize {
        self.text[at..].find('\n').map_or(self.text.len(), |length| at + length)
    }

    /// Skips white space, comments and `#line` lines.
    fn blanks(&mut self, mut at: usize) -> Result<usize, Failed> {
        loop {
            match self.byte(at) {
                b' ' | b'\t'..=b'\r' | 0x1a => at += 1,
                b'/' if self.byte(at + 1) == b'/' => at = self.line_end(at),
                b'/' if self.byte(at + 1) == b'*' => {
                    let mut pieces = Pieces::new(self.text, at, Language::C);
                    pieces.try_next().map_err(|unclosed| self.unclosed(unclosed))?;
                    at = pieces.at;
                }
                b'#' if self.text[at..].starts_with("#line ") => at = self.line_end(at),
                0x80.. => match self.text[at..].chars().next() {
                    Some(c) if c.is_whitespace() || c == '\u{feff}' => at += c.len_utf8(),
                    _ => return Ok(at),
                },
                _ => return Ok(at),
            }
        }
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

    fn quoted(&mut self, at: usize) -> usize {
        let quote = self.bytes[at];
        let mut close = at + 1;
        while close < self.bytes.len() && self.bytes[close] != quote && self.bytes[close] != b'\n' {
            close += 1 + usize::from(self.bytes[close] == b'\\' && self.byte(close + 1) != b'\n');
        }
        if self.byte(close) != quote {
            let what = if quote == b'"' { "string" } else { "character" };
            let help = format!("end it with `{}` on the same line", quote as char);
            return self.error(at..self.line_end(at), format!("unclosed {what}"), &help);
        }
        let inner = &self.text[at + 1..close];
        if quote == b'"' && !inner.contains('\\') {
            return self.push(Kind::String, at..close + 1);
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
        self.push(kind, at..close + 1)
    }

    fn block(&mut self, kind: Kind, open: usize) -> Result<usize, Failed> {
        let close = code::closing_brace(self.text, open, self.language);
        let close = close.map_err(|unclosed| self.unclosed(unclosed))?;
        Ok(self.push(kind, open..close + 1))
    }

    fn tag(&mut self, at: usize) -> Result<usize, Failed> {
        let Some(close) = code::closing_angle(self.text, at) else {
            let help = "end it with `>`; the token for a less-than sign is `'<'`";
            self.error(at..at + 1, "unclosed type", help);
            return Err(Failed);
        };
        Ok(self.push(Kind::Tag, at..close + 1))
    }

    /// A slash inside a class, as in `[^/]`, does not end the pattern.
    fn regex(&mut self, at: usize) -> usize {
        let (mut close, mut classes) = (at + 1, 0usize);
        while close < self.bytes.len() && self.bytes[close] != b'\n' {
            match self.bytes[close] {
                b'/' if classes == 0 => {
                    let end = self.push(Kind::Regex, at..close + 1);
                    if !self.byte(end).is_ascii_alphabetic() {
                        return end;
                    }
                    let help = r"flags go inside, as in `/(?i)select/`, and a slash is `\/`";
                    return self.error(end..self.name_end(end), "letters after a pattern", help);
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
        self.error(at..self.line_end(at), "unclosed pattern", help)
    }

    fn label(&mut self, at: usize) -> Result<usize, Failed> {
        let start = self.blanks(at + 1)?;
        let end = self.name_end(start);
        let close = self.blanks(end)?;
        if end > start && !self.bytes[start].is_ascii_digit() && self.byte(close) == b']' {
            self.push(Kind::Label, start..end);
            return Ok(close + 1);
        }
        let line = &self.text[at..self.line_end(at)];
        let end = at + line.find(']').map_or(1, |length| length + 1);
        let help = "brackets name a symbol, as in `expr[left]`; an optional part is `( … )?`";
        Ok(self.error(at..end, "expected one name between `[` and `]`", help))
    }

    fn invalid(&mut self, at: usize) -> usize {
        let c = self.text[at..].chars().next().unwrap_or_default();
        let mut end = at + c.len_utf8();
        let help = match c {
            '#' => {
                self.error(at..end, "unexpected `#`", "comments are `// …` and `/* … */`");
                return self.line_end(at);
            }
            '}' => "no `{` is open here; the token for a brace is `'}'`".into(),
            '-' if self.byte(end) == b'>' => {
                end += 1;
                "a rule is written `name: symbols ;`".into()
            }
            '‘' | '’' | '“' | '”' => "use the straight quotes `'` and `\"`".into(),
            _ if c.is_alphabetic() => "a name holds ASCII letters, digits, `_`, `.` and `-`".into(),
            _ => format!("as a token it is written `{c:?}`"),
        };
        self.error(at..end, format!("unexpected `{}`", &self.text[at..end]), &help)
    }
}
