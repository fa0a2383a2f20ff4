//! The first section: names for patterns, start conditions, options and code.

use super::{Condition, Field, Parsed, Reader};
use crate::diagnostics::{Diagnostic, Warning, excerpt, nearest};
use crate::frontend::code::{Language, Piece, Pieces, closing_brace};
use std::ops::Range;

const MAX_CONDITIONS: usize = 1_000;

const MEANINGFUL_OPTIONS: &str = "bytes caseless case-insensitive caseful case-sensitive default debug \
                                  stdout main warn posix-compat lex-compat";
/// These shape only flex's C, or ask for what is always there.
const QUIET_OPTIONS: &str = "\
    7bit 8bit align always-interactive ansi-definitions ansi-prototypes array backup batch \
    bison-bridge bison-locations c++ ecs extra-type fast full header header-file input interactive \
    line meta-ecs never-interactive outfile perf-report pointer prefix read reentrant reject stack \
    stdinit tables-file tables-verify unistd unput verbose yyalloc yyclass yyfree yylineno yymore \
    yyrealloc yywrap yy_pop_state yy_push_state yy_top_state yy_scan_buffer yy_scan_bytes \
    yy_scan_string";

impl Reader<'_> {
    /// Reads one item, and stops on its last line.
    pub(super) fn definition(&mut self) -> Parsed<()> {
        let start = self.at;
        let indented = self.skip_blanks();
        if self.skip_comments()? || !indented && self.rest().starts_with("#line") {
            return Ok(());
        }
        let range = if self.rest().starts_with("%{") {
            self.percent_block()?
        } else if indented {
            self.indented_code()
        } else if self.eat("%") {
            return self.directive(start);
        } else {
            return self.named_pattern();
        };
        let code = self.code(range);
        self.lexicon.prologue.push(code);
        Ok(())
    }

    /// Takes the rest of this line, and the indented lines after it.
    pub(super) fn indented_code(&mut self) -> Range<usize> {
        let start = self.at;
        self.at += self.line().len();
        while self.rest().starts_with("\n ") || self.rest().starts_with("\n\t") {
            self.at += 1;
            self.at += self.line().len();
        }
        start..self.at
    }

    fn named_pattern(&mut self) -> Parsed<()> {
        let name = self.name();
        let span = self.span_of(name);
        let is_name = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
        self.skip_blanks();
        let pattern = self.line().trim_end_matches(|c: char| c.is_ascii_whitespace());
        if !is_name || pattern.is_empty() {
            return Err(Diagnostic::error("expected a definition, such as `DIGIT [0-9]`")
                .at(if name.is_empty() { self.here() } else { span }, "here")
                .help("rules come after `%%`, and code goes between `%{` and `%}`")
                .into());
        }
        match self.patterns.definitions.insert(name, self.at..self.at + pattern.len()) {
            None => Ok(()),
            Some(first) => Err(Diagnostic::error(format!("`{}` is defined twice", excerpt(name)))
                .at(span, "again here")
                .also(self.span(first), "first as this")
                .into()),
        }
    }

    fn directive(&mut self, start: usize) -> Parsed<()> {
        let word = self.take_while(|c| c.is_ascii_alphabetic());
        let span = self.span(start..self.at);
        self.skip_blanks();
        match word.to_ascii_lowercase().as_str() {
            "option" | "options" => self.options(),
            "token" => self.tokens(),
            "field" => self.field(),
            "top" => {
                let range = self.braces()?;
                let code = self.code(range);
                self.lexicon.prologue.push(code);
                Ok(())
            }
            "s" | "start" | "state" | "states" => self.conditions(false),
            "x" | "xstart" | "xstate" | "exclusive" => self.conditions(true),
            // The sizes of lex's tables.
            "pointer" | "array" | "a" | "e" | "k" | "n" | "o" | "p" => Ok(()),
            _ => Err(Diagnostic::error(format!("unknown directive `%{}`", excerpt(word)))
                .at(span, "here")
                .help(
                    "a scanner has `%option`, `%s`, `%x`, `%token`, `%field`, `%top` and `%{ … %}`",
                )
                .into()),
        }
    }

    fn braces(&mut self) -> Parsed<Range<usize>> {
        let open = self.at;
        if !self.rest().starts_with('{') {
            return Err(Diagnostic::error("expected `{`").at(self.here(), "here").into());
        }
        let close = closing_brace(self.text, open, self.language);
        let close = close.map_err(|unclosed| self.fatal(unclosed.diagnostic(self.context.file)))?;
        self.at = close + 1;
        Ok(open + 1..close)
    }

    /// Reads the names that are left on the line.
    fn names(&mut self, mut each: impl FnMut(&mut Self, Range<usize>) -> Parsed<()>) -> Parsed<()> {
        while !self.skip_comments()? {
            let start = self.at;
            if self.eat(",") || self.eat(";") {
                continue;
            }
            if !self.name().starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') {
                self.at = start;
                return Err(Diagnostic::error("expected a name").at(self.here(), "here").into());
            }
            each(self, start..self.at)?;
        }
        Ok(())
    }

    fn conditions(&mut self, exclusive: bool) -> Parsed<()> {
        self.names(|reader, range| {
            let (name, span) = (&reader.text[range.clone()], reader.span(range));
            if reader.condition_numbers.contains_key(name) {
                let message = format!("the start condition {} is declared twice", excerpt(name));
                reader.warn(Diagnostic::warning(Warning::Other, message).at(span, "ignored"));
            } else if reader.lexicon.conditions.len() > MAX_CONDITIONS {
                let error =
                    Diagnostic::error(format!("more than {MAX_CONDITIONS} start conditions"));
                return Err(reader.fatal(error.at(span, "this is one too many")));
            } else {
                let condition = Condition { name: name.into(), exclusive, end_rule: None };
                reader.condition_numbers.insert(name, reader.lexicon.conditions.push(condition));
            }
            Ok(())
        })
    }

    /// `%token <Type> A B`
    fn tokens(&mut self) -> Parsed<()> {
        let mut ty = None;
        if self.rest().starts_with('<') {
            let line = self.line();
            let unclosed = || Diagnostic::error("unclosed type").at(self.here(), "end it with `>`");
            let close =
                line.split("//").next().and_then(|line| line.rfind('>')).ok_or_else(unclosed)?;
            ty = Some(line[1..close].trim()).filter(|ty| !matches!(*ty, "" | "()"));
            self.at += close + 1;
        }
        self.names(|reader, range| {
            let token = reader.token(&reader.text[range.clone()], reader.span(range));
            reader.lexicon.tokens[token].ty = ty.map(String::from);
            Ok(())
        })
    }

    /// `%field { name: Type = value }`
    fn field(&mut self) -> Parsed<()> {
        let range = self.braces()?;
        let (text, span) = (&self.text[range.clone()], self.span(range));
        // The `=` of a type such as `dyn Iterator<Item = u8>` is within angle brackets.
        let mut depth = 0i32;
        let equals = Pieces::new(text, 0, Language::Rust).find(|(piece, range)| {
            depth += i32::from(*piece == Piece::Mark(b'<'));
            depth -= i32::from(*piece == Piece::Mark(b'>') && !text[..range.start].ends_with('-'));
            *piece == Piece::Mark(b'=') && depth == 0
        });
        let (declaration, initial) = match equals {
            Some((_, sign)) => (&text[..sign.start], Some(text[sign.end..].trim().to_owned())),
            None => (text, None),
        };
        let (name, ty) = declaration.split_once(':').unwrap_or_default();
        let (name, ty) = (name.trim(), ty.trim());
        if name.is_empty()
            || ty.is_empty()
            || name.contains(|c: char| !c.is_alphanumeric() && c != '_')
        {
            let error = Diagnostic::error("a field needs a name and a type").at(span, "here");
            return Err(error.help("write it as in `%field { depth: usize = 0 }`").into());
        }
        self.lexicon.fields.push(Field { name: name.into(), ty: ty.into(), initial, span });
        Ok(())
    }

    fn options(&mut self) -> Parsed<()> {
        while !self.skip_comments()? {
            if self.eat(",") {
                continue;
            }
            let word = self.take_while(|c| !c.is_ascii_whitespace() && c != '=' && c != ',');
            let span = self.span_of(word);
            self.skip_blanks();
            if self.eat("=") {
                self.skip_blanks();
                let is_quoted = self.eat("\"");
                self.take_while(if is_quoted {
                    |c| c != '"' && c != '\n'
                } else {
                    |c| !c.is_whitespace()
                });
                self.eat("\"");
            }
            let (name, on) = word.strip_prefix("no").map_or((word, true), |name| (name, false));
            let settings = &mut self.lexicon.settings;
            let name = &*name.to_ascii_lowercase();
            match name {
                "bytes" => settings.bytes = on,
                "caseless" | "case-insensitive" => settings.case_insensitive = on,
                "caseful" | "case-sensitive" => settings.case_insensitive = !on,
                "default" => settings.no_default = !on,
                "debug" => settings.debug = on,
                "stdout" => settings.stdout = on,
                "main" => settings.main = on,
                "warn" => settings.no_warnings = !on,
                "posix-compat" | "posix" | "lex-compat" => self.patterns.counts_bind_loosely = on,
                _ if QUIET_OPTIONS.split(' ').any(|known| known == name) => {}
                _ if name.starts_with("yyget_") || name.starts_with("yyset_") => {}
                _ => {
                    let mut error =
                        Diagnostic::error(format!("unknown option `{}`", excerpt(word)))
                            .at(span, "here");
                    if let Some(known) =
                        nearest(name, MEANINGFUL_OPTIONS.split(' ').chain(QUIET_OPTIONS.split(' ')))
                    {
                        error = error
                            .help(format!("did you mean `{}{known}`?", if on { "" } else { "no" }));
                    }
                    return Err(error.into());
                }
            }
        }
        Ok(())
    }
}
