//! The directives.

use super::literals::string_value;
use super::parser::Parser;
use super::syntax::{Class, Declaration, Declared, NameKind, Text, Value};
use super::tokens::Kind;
use crate::diagnostics::{Diagnostic, Failed, Span, Warning, excerpt, nearest};

#[rustfmt::skip]
const DIRECTIVES: [&str; 45] = [
    "%code", "%debug", "%default-prec", "%define", "%defines", "%destructor", "%dprec", "%empty",
    "%error-verbose", "%expect", "%expect-rr", "%file-prefix", "%glr-parser", "%header",
    "%initial-action", "%language", "%left", "%lex-param", "%lexer", "%locations", "%merge",
    "%name-prefix", "%no-default-prec", "%no-lines", "%nonassoc", "%nterm", "%output", "%param",
    "%parse-param", "%prec", "%precedence", "%printer", "%pure-parser", "%require", "%right",
    "%rule", "%skeleton", "%skip", "%start", "%token", "%token-table", "%type", "%union",
    "%verbose", "%yacc",
];

impl<'a> Parser<'a> {
    pub fn declaration(&mut self) -> Result<(), Failed> {
        if let Some(code) = self.take(Kind::Prologue) {
            self.file.declarations.push(Declaration::Prologue { code, top: false });
            return Ok(());
        }
        let start = self.peek();
        let written = self.next_inner();
        let directive = written.text.replace('_', "-");
        let declaration = match directive.as_str() {
            "%token" | "%term" => self.symbols(Class::Token)?,
            "%nterm" => self.symbols(Class::Nonterminal)?,
            "%type" => self.symbols(Class::Type)?,
            "%left" => self.symbols(Class::Left)?,
            "%right" => self.symbols(Class::Right)?,
            "%nonassoc" | "%binary" => self.symbols(Class::NonAssoc)?,
            "%precedence" => self.symbols(Class::Precedence)?,
            "%printer" | "%destructor" => {
                self.block(&directive)?;
                self.symbols(Class::Mention)?
            }
            "%start" => self.start()?,
            "%rule" => return self.template(),
            "%skip" => return self.skip(),
            "%code" => {
                let top = self.take(Kind::Identifier).is_some_and(|word| word.text == "top");
                Declaration::Prologue { code: self.block(&directive)?, top }
            }
            "%union" => {
                self.take(Kind::Identifier);
                Declaration::Union(self.fields(&directive)?)
            }
            "%param" | "%parse-param" | "%lex-param" => return self.params(&directive),
            "%initial-action" => Declaration::InitialAction(self.block(&directive)?),
            "%define" => self.define()?,
            "%expect" => Declaration::Expect(self.count(&directive)?, self.span_from(start)),
            "%expect-rr" => Declaration::ExpectRr(self.count(&directive)?, self.span_from(start)),
            "%default-prec" => Declaration::DefaultPrec(true),
            "%no-default-prec" => Declaration::DefaultPrec(false),
            "%debug" => Declaration::Debug,
            "%glr-parser" => Declaration::Glr,
            "%verbose" => Declaration::Verbose,
            "%skeleton" => Declaration::Skeleton(self.string(&directive)?.0),
            "%lexer" => {
                let (path, span) = self.string(&directive)?;
                Declaration::Lexer(path, span)
            }
            _ => return self.ignored(&directive, written),
        };
        self.check_spelling(written);
        self.file.declarations.push(declaration);
        Ok(())
    }

    pub fn check_spelling(&mut self, Text { text, span }: Text) {
        if text.contains('_') {
            let warning =
                Diagnostic::warning(Warning::Deprecated, format!("`{text}` is deprecated"));
            let help = format!("write `{}`", text.replace('_', "-"));
            self.problems.push(warning.at(span, "").help(help));
        }
    }

    /// The directives that mean nothing in Rust.
    fn ignored(&mut self, directive: &str, written: Text) -> Result<(), Failed> {
        match directive {
            "%error-verbose"
            | "%fixed-output-files"
            | "%locations"
            | "%no-lines"
            | "%nondeterministic-parser"
            | "%pure-parser"
            | "%token-table"
            | "%yacc" => {}
            "%defines" | "%header" => _ = self.take(Kind::String),
            "%file-prefix" | "%name-prefix" | "%output" | "%require" => {
                _ = self.string(directive)?
            }
            "%language" => {
                let (language, span) = self.string(directive)?;
                if self.has_code && matches!(&*language.to_lowercase(), "c" | "c++" | "d" | "java")
                {
                    self.evidence.add_foreign(span);
                }
            }
            _ => return Err(self.unknown(directive, written)),
        }
        Ok(())
    }

    fn unknown(&mut self, directive: &str, Text { text, span }: Text) -> Failed {
        let error = if DIRECTIVES.contains(&directive) {
            Diagnostic::error(format!("`{text}` outside a rule"))
                .help("it belongs in a right side, before the `;`")
        } else {
            let help = match (directive, nearest(directive, DIRECTIVES)) {
                ("%option" | "%x" | "%s", _) => {
                    "this is flex's; a scanner's name ends in `.l`".into()
                }
                (_, Some(near)) => format!("did you mean `{near}`?"),
                (_, None) => "the directives are Bison's, and `%skip`, `%rule` and `%lexer`".into(),
            };
            Diagnostic::error(format!("unknown directive `{}`", excerpt(text))).help(help)
        };
        self.problems.fail(error.at(span, ""))
    }

    fn block(&mut self, directive: &str) -> Result<Text<'a>, Failed> {
        self.require(Kind::Code, "a block of code", &format!("write `{directive} {{ … }}`"))
    }

    /// A block of names with types.
    fn fields(&mut self, directive: &str) -> Result<Text<'a>, Failed> {
        let block = self.block(directive)?;
        self.evidence.examine_fields(block.text, block.span);
        Ok(block)
    }

    fn string(&mut self, directive: &str) -> Result<(String, Span), Failed> {
        self.take(Kind::Mark(b'='));
        let string =
            self.require(Kind::String, "a string", &format!("write `{directive} \"…\"`"))?;
        Ok((string_value(string.text), string.span))
    }

    pub fn count(&mut self, directive: &str) -> Result<u32, Failed> {
        match self.integer() {
            Some((count, _)) => Ok(count),
            None => Err(self.expected("a number", &format!("for example, `{directive} 1`"))),
        }
    }

    fn params(&mut self, directive: &str) -> Result<(), Failed> {
        loop {
            let block = self.fields(directive)?;
            if directive != "%lex-param" {
                self.file.declarations.push(Declaration::Param(block));
            }
            self.skip_commas();
            if self.peek().kind != Kind::Code {
                return Ok(());
            }
        }
    }

    fn skip(&mut self) -> Result<(), Failed> {
        let help = r"write `%skip /[ \t\n]+/`; inside a pattern, a slash is `\/`";
        let mut pattern = Some(self.require(Kind::Regex, "a pattern", help)?);
        while let Some(regex) = pattern {
            self.file.declarations.push(Declaration::Skip(regex));
            pattern = self.take(Kind::Regex);
        }
        Ok(())
    }

    fn start(&mut self) -> Result<Declaration<'a>, Failed> {
        let mut names = Vec::new();
        while let Some(name) = self.name() {
            names.push(name);
            self.skip_commas();
        }
        if names.is_empty() {
            return Err(self.expected("a symbol", "for example, `%start program`"));
        }
        Ok(Declaration::Start(names))
    }

    fn define(&mut self) -> Result<Declaration<'a>, Failed> {
        let name = self.require(Kind::Identifier, "a variable", "write `%define NAME VALUE`")?;
        let value = match self.peek().kind {
            Kind::Identifier if self.at_rule() => None,
            kind @ (Kind::Identifier | Kind::Integer(_) | Kind::Code) => {
                Some(Value { text: self.next_inner(), braced: kind == Kind::Code })
            }
            Kind::String => {
                let Text { text, span } = self.next_inner();
                Some(Value { text: Text { text: &text[1..text.len() - 1], span }, braced: false })
            }
            _ => None,
        };
        Ok(Declaration::Define { name, value })
    }

    fn symbols(&mut self, class: Class) -> Result<Declaration<'a>, Failed> {
        let mut list = Vec::new();
        let mut tag = None;
        let mut is_complete = false;
        loop {
            self.skip_commas();
            if let Some(next) = self.take(Kind::Tag) {
                is_complete = class == Class::Mention;
                if !is_complete {
                    self.check_tag(next);
                    tag = Some(next);
                }
                continue;
            }
            let Some(name) = self.name() else { break };
            let mut declared =
                Declared { name, tag, code: None, alias: None, patterns: Vec::new() };
            if !matches!(class, Class::Type | Class::Nonterminal | Class::Mention) {
                declared.code = self.integer();
            }
            if class == Class::Token {
                self.alias_and_patterns(&mut declared);
            }
            list.push(declared);
            is_complete = true;
        }
        if self.peek().kind == Kind::Regex {
            return Err(self.expected("a symbol", "give a pattern as in `%token NUM /[0-9]+/`"));
        }
        if !is_complete {
            return Err(self.expected("a symbol", "list the symbols after the directive and type"));
        }
        Ok(Declaration::Symbols(class, list))
    }

    fn alias_and_patterns(&mut self, declared: &mut Declared<'a>) {
        let may_have_alias = declared.name.kind != NameKind::String;
        if may_have_alias && self.peek().kind == Kind::String {
            declared.alias = self.name();
        }
        while let Some(regex) = self.take(Kind::Regex) {
            declared.patterns.push((regex, self.take(Kind::Code)));
        }
    }

    pub fn check_tag(&mut self, tag: Text) {
        if matches!(tag.text.trim(), "" | "*") {
            let error = Diagnostic::error(format!("`<{}>` is no type", tag.text.trim()));
            let help = "name a type, or leave the brackets out for a symbol without value";
            self.problems.push(error.at(tag.span, "").help(help));
        }
    }
}
