//! Files as people save them: any Unicode encoding or Latin-1, with any line ends.

use crate::support::collect::PushAll;

/// The text of a file, without its byte-order mark.
#[derive(Debug, PartialEq, Eq)]
pub struct Decoded {
    pub text: String,
    /// The offsets in `text` of the first bytes that were not UTF-8, and were taken as Latin-1.
    pub guesses: Vec<usize>,
}

const MAX_GUESSES: usize = 100_000;

/// The error says what the bytes are instead of text.
pub fn decode(bytes: Vec<u8>) -> Result<Decoded, &'static str> {
    let mut guesses = Vec::new();
    let mut text = Encoding::of(&bytes, true)?.text(bytes, &mut |at, part| {
        if part.is_guess && guesses.len() < MAX_GUESSES {
            guesses.push(at);
        }
    })?;
    let marks = text.len() - text.trim_start_matches('\u{feff}').len();
    text.drain(..marks);
    guesses.iter_mut().for_each(|at| *at -= marks);
    Ok(Decoded { text, guesses })
}

#[derive(Clone, Copy)]
pub struct Encoding {
    /// The bytes of a code unit: 1 for UTF-8 and Latin-1, 2 for UTF-16, 4 for UTF-32.
    pub width: usize,
    pub big_endian: bool,
}

/// A run of UTF-8, or one character in another encoding.
pub struct Part<'a> {
    pub text: &'a str,
    /// The number of code units that it has in the file.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub units: usize,
    /// Whether it is a byte that was taken as Latin-1.
    pub is_guess: bool,
}

impl Encoding {
    /// Recognises it by a whole file, or by the start of one, which may end inside a character.
    pub fn of(bytes: &[u8], is_whole: bool) -> Result<Self, &'static str> {
        let (width, big_endian) = wide_units(bytes).unwrap_or((1, false));
        let is_broken =
            || str::from_utf8(bytes).is_err_and(|it| is_whole || it.error_len().is_some());
        if width == 1 && is_binary(bytes) && is_broken() {
            return Err(BINARY);
        }
        Ok(Self { width, big_endian })
    }

    /// The text of a whole file, with its byte-order mark. Unless the file is plain UTF-8, `note`
    /// is given each part with its offset in the text.
    pub fn text(
        self,
        bytes: Vec<u8>,
        note: &mut dyn FnMut(usize, Part),
    ) -> Result<String, &'static str> {
        let bytes = match String::from_utf8(bytes) {
            Ok(text) if self.width == 1 => return Ok(text),
            other => other.map_or_else(|error| error.into_bytes(), String::into_bytes),
        };
        let mut text = String::with_capacity(bytes.len() / self.width);
        self.decode(&bytes, &mut |part| {
            text.push_str(part.text);
            note(text.len() - part.text.len(), part);
        })?;
        Ok(text)
    }

    /// Gives `take` the parts of `bytes` in order. UTF-8 and Latin-1 may be mixed, since files get
    /// edited under both.
    pub fn decode(self, bytes: &[u8], take: &mut dyn FnMut(Part)) -> Result<(), &'static str> {
        let buffer = &mut [0; 4];
        if self.width == 1 {
            for chunk in bytes.utf8_chunks() {
                take(Part { text: chunk.valid(), units: chunk.valid().len(), is_guess: false });
                for &byte in chunk.invalid() {
                    take(Part {
                        text: latin_character(byte).encode_utf8(buffer),
                        units: 1,
                        is_guess: true,
                    });
                }
            }
            return Ok(());
        }
        let append = |value: u32, byte: &u8| value << 8 | u32::from(*byte);
        let units = bytes.chunks_exact(self.width).map(|unit| match self.big_endian {
            true => unit.iter().fold(0, append),
            false => unit.iter().rfold(0, append),
        });
        let characters: &mut dyn Iterator<Item = Option<char>> = match self.width {
            2 => &mut char::decode_utf16(units.map(|unit| unit as u16)).map(Result::ok),
            _ => &mut units.map(char::from_u32),
        };
        for c in characters {
            let c = c.ok_or(DAMAGED)?;
            let units = if self.width == 2 { c.len_utf16() } else { 1 };
            take(Part { text: c.encode_utf8(buffer), units, is_guess: false });
        }
        if bytes.len().is_multiple_of(self.width) { Ok(()) } else { Err(DAMAGED) }
    }
}

/// Keeps a file's bytes, so that edits of its text can be saved in its own encoding and line ends.
#[cfg(feature = "cli")]
pub fn saved(bytes: Vec<u8>) -> crate::diagnostics::Saved {
    let (width, big_endian) = wide_units(&bytes).unwrap_or((1, false));
    crate::diagnostics::Saved::new(bytes, width, big_endian)
}

/// For UTF-16 and UTF-32: the bytes of a code unit, and whether it is big-endian.
fn wide_units(bytes: &[u8]) -> Option<(usize, bool)> {
    match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] => Some((4, false)),
        [0, 0, 0xfe, 0xff, ..] => Some((4, true)),
        [0xff, 0xfe, ..] => Some((2, false)),
        [0xfe, 0xff, ..] => Some((2, true)),
        _ => unmarked_utf16(bytes).map(|big_endian| (2, big_endian)),
    }
}

const DAMAGED: &str = "it starts as UTF-16 or UTF-32, but is damaged or cut short";
pub const BINARY: &str = "it is a binary file, not text";

/// Whether the start of a file holds a NUL, or more control characters than text does.
pub fn is_binary(bytes: &[u8]) -> bool {
    let start = &bytes[..bytes.len().min(4096)];
    let controls = start.iter().filter(|byte| matches!(byte, 1..=8 | 0x0e..=0x19 | 0x1c..=0x1f));
    start.contains(&0) || controls.count() > 2 + start.len() / 20
}

/// Whether it is big-endian, if most of the start reads as ASCII in UTF-16.
fn unmarked_utf16(bytes: &[u8]) -> Option<bool> {
    let pairs = || bytes.chunks_exact(2).take(512);
    [false, true].into_iter().filter(|_| bytes.len().is_multiple_of(2)).find(|&big_endian| {
        let (high, low) = (usize::from(!big_endian), usize::from(big_endian));
        let is_ascii = |pair: &&[u8]| pair[high] == 0 && matches!(pair[low], 9..=13 | 32..=126);
        pairs().filter(is_ascii).count() * 2 > pairs().len() && pairs().all(|pair| pair != [0, 0])
    })
}

/// A byte above 127 in Latin-1, as Windows extends it.
fn latin_character(byte: u8) -> char {
    const WINDOWS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    WINDOWS.chars().nth(usize::from(byte & 0x7f)).unwrap_or(byte.into())
}

impl Decoded {
    /// Makes every line end in `\n` alone, and forgets the guesses in comments, where they are harmless.
    pub fn into_source(self) -> Self {
        let source = self.text.trim_end_matches('\u{1a}');
        let mut text = String::with_capacity(source.len() + 1);
        let (mut guesses, mut done) = (Vec::new(), 0);
        let mut comment_end = None;
        for at in self.guesses {
            let start = text.len();
            append_lines(&mut text, &source[done..at]);
            comment_end = open_comment(&text[start..], comment_end);
            guesses.push_all(comment_end.is_none().then_some(text.len()));
            done = at;
        }
        append_lines(&mut text, &source[done..]);
        if !text.ends_with('\n') {
            text.push('\n');
        }
        Self { text, guesses }
    }
}

fn append_lines(text: &mut String, mut rest: &str) {
    while let Some((line, after)) = rest.split_once('\r') {
        text.extend([line, "\n"]);
        rest = after.strip_prefix("\r\n").or(after.strip_prefix('\n')).unwrap_or(after);
    }
    text.push_str(rest);
}

/// What ends the comment that is open after `text`, given what ends the one open before it.
fn open_comment(mut text: &str, mut end: Option<&'static str>) -> Option<&'static str> {
    while let Some((_, rest)) = text.split_once(end.unwrap_or("/")) {
        text = rest;
        end = match (end, rest.as_bytes().first()) {
            (None, Some(b'/')) => Some("\n"),
            (None, Some(b'*')) => Some("*/"),
            _ => None,
        };
    }
    end
}

/// What a file is, if it is plainly another tool's grammar, and a hint on bringing it over.
pub fn other_format(extension: &str, text: &str) -> Option<(&'static str, &'static str)> {
    const LALRPOP: (&str, &str) = (
        "a LALRPOP grammar",
        "`Sum: i32 = { <a:Sum> \"+\" <b:Num> => a + b };` becomes `%type <i32> sum` and \
         `sum: sum '+' num { $1 + $3 } ;`",
    );
    const ANTLR: (&str, &str) =
        ("an ANTLR grammar", "`gen import FILE.g4 -o FILE.y` turns it into one");
    const PEST: (&str, &str) = (
        "a pest grammar",
        "`sum = { num ~ \"+\" ~ num }` becomes `sum: num '+' num ;`, with `%token`s for the words",
    );
    const BNF: (&str, &str) = (
        "a grammar in BNF, or for Lemon",
        "`a ::= b c` becomes `a: b c ;`, after a line with `%%`",
    );
    if text.starts_with("%%") || text.contains("\n%%") {
        return None;
    }
    let by_line = |line: &str| {
        let (head, rest) = line.split_once([' ', ';', '(', '<', '='])?;
        let body = rest.trim_start_matches([' ', '=']).trim_start_matches(['_', '@', '$', '!']);
        match head {
            "grammar" if rest.is_empty() || !line.starts_with("grammar ") => Some(LALRPOP),
            "grammar" | "lexer" | "parser" if line.contains("grammar ") => Some(ANTLR),
            _ if line.contains("::=") => Some(BNF),
            _ => (!head.is_empty() && line.contains('=') && body.starts_with('{')).then_some(PEST),
        }
    };
    match extension {
        "lalrpop" => Some(LALRPOP),
        "g4" => Some(ANTLR),
        "pest" => Some(PEST),
        _ if text.contains("%%") => None,
        _ => text.lines().map(str::trim_end).find_map(by_line),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "a: 'é' '€' ;\n";
        let marked = format!("\u{feff}{text}");
        let mut files = vec![marked.clone().into_bytes(), b"a: '\xe9' '\x80' ;\n".to_vec()];
        for text in [text, &marked] {
            files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        files.push(marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect());
        files.push(marked.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect());
        for bytes in files {
            assert_eq!(decode(bytes.clone()).unwrap().text, text, "{bytes:x?}");
        }
        assert!(decode(b"\xff\xfea\0b".to_vec()).is_err());
        assert_eq!(decode(b"a\0\0\0b\0\0\0".to_vec()).unwrap().text.len(), 8);
    }

    #[test]
    fn a_source_has_plain_line_ends_and_guesses_only_outside_comments() {
        let bytes = b"/* \xe9\r\n\xe9 */\r// \xe9\r\r\n'\xe9'\x1a".to_vec();
        let source = decode(bytes).unwrap().into_source();
        assert_eq!(source.text, "/* é\né */\n// é\n'é'\n");
        assert_eq!(source.guesses, [source.text.rfind('é').unwrap()]);
    }
}
