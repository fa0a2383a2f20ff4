//! The first section: names for patterns, start conditions, options and code.

use super::{Kind, Parsed, Parser, is_name_character, starts_name};
use crate::diagnostics::{Diagnostic, excerpt};
use crate::frontend::code::{Language, Piece, Pieces, closing_brace};

impl Parser<'_> {
    /// Reads one item, and stops on its last line.
    pub(super) fn definition(&mut self) -> Parsed {
        let indented = self.blanks();
        if self.comments()? || !indented && self.rest().starts_with("#line") {
            Ok(())
        } else if indented || self.rest().starts_with("%{") {
            self.block()
        } else if self.rest().starts_with('%') {
            self.directive()
        } else {
            self.named_pattern()
        }
    }

    fn named_pattern(&mut self) -> Parsed {
        let name = self.peek_while(is_name_character);
        let pattern = self.line()[name.len()..].trim_ascii();
        if !starts_name(name) || pattern.is_empty() {
            let span = self.span(self.at..self.at + name.len());
            return Err(Diagnostic::error("expected a definition, such as `DIGIT [0-9]`")
                .at(if name.is_empty() { self.here() } else { span }, "here")
                .help("rules come after `%%`, and code goes between `%{` and `%}`")
                .into());
        }
        self.open(Kind::Definition);
        self.name(Kind::DefinitionName);
        self.blanks();
        self.pattern(Some(self.at + pattern.len()));
        self.close();
        Ok(())
    }

    fn directive(&mut self) -> Parsed {
        let word = &self.rest()[1..];
        let word = &word[..word.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(word.len())];
        let kind = match word.to_ascii_lowercase().as_str() {
            "option" | "options" => Kind::Options,
            "token" => Kind::Tokens,
            "field" => Kind::Field,
            "top" => Kind::Block,
            "s" | "start" | "state" | "states" => Kind::Inclusive,
            "x" | "xstart" | "xstate" | "exclusive" => Kind::Exclusive,
            // The sizes of lex's tables.
            "pointer" | "array" | "a" | "e" | "k" | "n" | "o" | "p" => {
                self.take(1 + word.len(), Kind::Directive);
                return Ok(());
            }
            _ => {
                let help =
                    "a scanner has `%option`, `%s`, `%x`, `%token`, `%field`, `%top` and `%{ … %}`";
                return Err(Diagnostic::error(format!("unknown directive `%{}`", excerpt(word)))
                    .at(self.span(self.at..self.at + 1 + word.len()), "here")
                    .help(help)
                    .into());
            }
        };
        self.open(kind);
        self.take(1 + word.len(), Kind::Directive);
        self.blanks();
        match kind {
            Kind::Options => self.options()?,
            Kind::Tokens => self.tokens()?,
            Kind::Field => self.field()?,
            Kind::Block => {
                let close = self.open_brace()?;
                self.code(close);
                self.take(1, Kind::Mark);
            }
            _ => self.names(Kind::ConditionName)?,
        }
        self.close();
        Ok(())
    }

    /// Takes a `{`, and finds its `}`.
    fn open_brace(&mut self) -> Result<usize, Box<Diagnostic>> {
        if !self.rest().starts_with('{') {
            return Err(Diagnostic::error("expected `{`").at(self.here(), "here").into());
        }
        let close = closing_brace(self.text, self.at, self.tree.language);
        let close = close.map_err(|unclosed| self.skip_section(unclosed.diagnostic(self.file)))?;
        self.take(1, Kind::Mark);
        Ok(close)
    }

    /// Reads the names that are left on the line.
    fn names(&mut self, kind: Kind) -> Parsed {
        while !self.comments()? {
            if starts_name(self.rest()) {
                self.name(kind);
            } else if !self.eat(",", Kind::Mark) && !self.eat(";", Kind::Mark) {
                return Err(Diagnostic::error("expected a name").at(self.here(), "here").into());
            }
        }
        Ok(())
    }

    /// `%token <Type> A B`
    fn tokens(&mut self) -> Parsed {
        if self.rest().starts_with('<') {
            let unclosed = || Diagnostic::error("unclosed type").at(self.here(), "end it with `>`");
            let close = self.line().split("//").next().and_then(|line| line.rfind('>'));
            let close = self.at + close.ok_or_else(unclosed)?;
            self.take(1, Kind::Mark);
            self.trimmed(close, Kind::Type);
            self.take(1, Kind::Mark);
        }
        self.names(Kind::TokenName)
    }

    /// `%field { name: Type = value }`
    fn field(&mut self) -> Parsed {
        let close = self.open_brace()?;
        let text = &self.text[self.at..close];
        // The `=` of a type such as `dyn Iterator<Item = u8>` is within angle brackets.
        let mut depth = 0i32;
        let equals = Pieces::new(text, 0, Language::Rust).find(|(piece, range)| {
            depth += i32::from(*piece == Piece::Mark(b'<'));
            depth -= i32::from(*piece == Piece::Mark(b'>') && !text[..range.start].ends_with('-'));
            *piece == Piece::Mark(b'=') && depth == 0
        });
        let declaration = &text[..equals.map_or(text.len(), |(_, sign)| sign.start)];
        let (name, ty) = declaration.split_once(':').unwrap_or_default();
        if name.trim().is_empty()
            || ty.trim().is_empty()
            || name.trim().contains(|c: char| !c.is_alphanumeric() && c != '_')
        {
            let error = Diagnostic::error("a field needs a name and a type")
                .at(self.span(self.at..close), "here");
            self.at = close + 1;
            return Err(error.help("write it as in `%field { depth: usize = 0 }`").into());
        }
        self.trimmed(self.at + name.len(), Kind::FieldName);
        self.take(1, Kind::Mark);
        self.trimmed(self.at + ty.len(), Kind::Type);
        if self.eat("=", Kind::Mark) {
            self.trimmed(close, Kind::Code);
        }
        self.take(1, Kind::Mark);
        Ok(())
    }

    /// Takes the text up to `end` as `kind`, but for the white space around it.
    fn trimmed(&mut self, end: usize, kind: Kind) {
        let text = &self.text[self.at..end];
        self.take(text.len() - text.trim_start().len(), Kind::Space);
        match kind {
            Kind::Code => self.words(self.at + text.trim().len()),
            _ => self.take(text.trim().len(), kind),
        }
        self.take(end - self.at, Kind::Space);
    }

    fn options(&mut self) -> Parsed {
        while !self.comments()? {
            if self.eat(",", Kind::Mark) {
                continue;
            }
            let is_part = |c: char| !c.is_ascii_whitespace() && c != '=' && c != ',';
            if self.take_while(is_part, Kind::OptionName).is_empty() {
                return Err(Diagnostic::error("expected an option").at(self.here(), "here").into());
            }
            self.blanks();
            if self.eat("=", Kind::Mark) {
                self.blanks();
                let length = match self.rest().strip_prefix('"') {
                    Some(rest) => {
                        let inside = rest.find(['"', '\n']).unwrap_or(rest.len());
                        1 + inside + usize::from(rest[inside..].starts_with('"'))
                    }
                    None => self.peek_while(|c| !c.is_whitespace()).len(),
                };
                self.take(length, Kind::OptionValue);
            }
        }
        Ok(())
    }
}
