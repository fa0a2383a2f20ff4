//! The syntax of the declarations.

use super::directives::{Class, DIRECTIVES, Directive, Operand};
use super::parser::{Parsed, Parser};
use super::tokens::{Kind, Token};
use super::tree::NodeKind;
use crate::diagnostics::{Diagnostic, Failed, Warning, excerpt, nearest};

/// What `%option` takes in a grammar.
pub const OPTIONS: [&str; 2] = ["case-insensitive", "stream"];

const FLEX_HELP: &str = "this is flex's; a scanner's name ends in `.l`";
const NESTED_HELP: &str = r#"it stands in place of a pattern, as in `%skip %nested "/*" "*/"`"#;

impl Parser<'_> {
    pub fn declaration(&mut self, directive: Directive) -> Parsed {
        let marker = self.marker();
        let token = self.next();
        let result = self.operands(directive, token);
        self.finish(marker, NodeKind::Declaration(directive));
        if result.is_ok() && !matches!(directive, Directive::Prologue | Directive::Ignored(_)) {
            self.check_spelling(token);
        }
        result
    }

    fn operands(&mut self, directive: Directive, token: Token) -> Parsed {
        use Directive::*;
        let name = self.text(token);
        match directive {
            Prologue | Debug | DefaultPrec(_) | Glr | Tree | Verbose => {}
            Ignored(Operand::None) => {}
            Ignored(Operand::OptionalString) => _ = self.take(Kind::String),
            Ignored(Operand::String) | Include | Language | Lexer | Skeleton => {
                self.take(Kind::Mark(b'='));
                self.require(Kind::String, "a string", &format!("write `{name} \"…\"`"))?;
            }
            Symbols(class) => {
                if class == Class::Mention {
                    self.block(name)?;
                }
                self.symbols(class)?;
            }
            Start => self.names("for example, `%start program`")?,
            Inline => {
                self.names("list the rules, as in `%inline op sign`, and write them apart")?
            }
            Flatten => self.names("list the nonterminals, as in `%flatten expr term factor`")?,
            Contextual => self.names("list the tokens, as in `%contextual MATCH \">>\"`")?,
            Layout => self.layout()?,
            Brackets => self.brackets()?,
            Pattern => self.definitions()?,
            Code | Union => {
                self.take(Kind::Identifier);
                self.block(name)?;
            }
            ErrorType | Generics | InitialAction | TokenType => self.block(name)?,
            Param | LexParam => {
                self.block(name)?;
                while self.take(Kind::Code).is_some() {}
            }
            Define => {
                self.require(Kind::Identifier, "a variable", "write `%define NAME VALUE`")?;
                match self.kind() {
                    Kind::Integer(_) | Kind::Code | Kind::String => _ = self.next(),
                    _ => _ = self.word(),
                }
            }
            Expect | ExpectRr => self.count(name)?,
            Missing => self.missing()?,
            Option => self.options()?,
            Skip => self.skip()?,
            As | Dprec | Empty | Is | Merge | Nested | Prec | Rule | Unknown => {
                return Err(self.misplaced(directive, token));
            }
        }
        Ok(())
    }

    pub fn check_spelling(&mut self, directive: Token) {
        let text = self.text(directive);
        if text.contains('_') {
            let warning =
                Diagnostic::warning(Warning::Deprecated, format!("`{text}` is deprecated"));
            let help = format!("write `{}`", text.replace('_', "-"));
            self.problems.push(warning.at(self.span(directive), "").help(help));
        }
    }

    fn misplaced(&mut self, directive: Directive, token: Token) -> Failed {
        let text = self.text(token);
        let error = match directive {
            Directive::Is => Diagnostic::error("`%is` without a token")
                .help("it follows one token, as in `%token '+' %is { Tok::Plus }`"),
            Directive::Nested => {
                Diagnostic::error("`%nested` without a token or a `%skip`").help(NESTED_HELP)
            }
            Directive::Unknown => {
                let near = nearest(&text.replace('_', "-"), DIRECTIVES.map(|entry| entry.0));
                let error = Diagnostic::error(format!("unknown directive `{}`", excerpt(text)));
                match (text, near) {
                    ("%x" | "%s", _) => error.help(FLEX_HELP),
                    (_, Some(near)) => error.did_you_mean(self.span(token), near),
                    (_, None) => {
                        error.help("the directives are Bison's, and those of docs/grammar.md")
                    }
                }
            }
            _ => Diagnostic::error(format!("`{text}` outside a rule"))
                .help("it belongs in a right side, before the `;`"),
        };
        self.problems.fail(error.at(self.span(token), ""))
    }

    fn block(&mut self, directive: &str) -> Parsed {
        let help = format!("write `{directive} {{ … }}`");
        self.require(Kind::Code, "a block of code", &help).map(drop)
    }

    pub fn count(&mut self, directive: &str) -> Parsed {
        if !matches!(self.kind(), Kind::Integer(_)) {
            return Err(self.expected("a number", &format!("for example, `{directive} 1`")));
        }
        self.next();
        Ok(())
    }

    fn name(&mut self, what: &str, help: &str) -> Parsed {
        if !self.at_symbol() {
            return Err(self.expected(what, help));
        }
        let marker = self.marker();
        self.next();
        self.finish(marker, NodeKind::Declared);
        Ok(())
    }

    fn names(&mut self, help: &str) -> Parsed {
        self.name("a symbol", help)?;
        while self.at_symbol() {
            self.name("a symbol", help)?;
        }
        Ok(())
    }

    fn layout(&mut self) -> Parsed {
        const HELP: &str =
            "write `%layout NEWLINE INDENT DEDENT`, or `%layout NEWLINE` for lines alone";
        self.name("the token for a line's end", HELP)?;
        if self.at_symbol() {
            self.name("the token for a block's start", HELP)?;
            self.name("the token for a block's end", HELP)?;
        }
        if self.at_symbol() { Err(self.expected("the next declaration", HELP)) } else { Ok(()) }
    }

    fn brackets(&mut self) -> Parsed {
        const HELP: &str =
            "list each opener and then its closer, as in `%brackets '(' ')' '[' ']'`";
        loop {
            self.name("an opening bracket", HELP)?;
            self.name("a closing bracket", HELP)?;
            if !self.at_symbol() {
                return Ok(());
            }
        }
    }

    fn definitions(&mut self) -> Parsed {
        const HELP: &str = "write `%pattern DIGIT /[0-9]/`, and then `{DIGIT}` in other patterns";
        self.word().ok_or_else(|| self.expected("a name", HELP))?;
        loop {
            self.require(Kind::Regex, "a pattern", HELP)?;
            if self.word().is_none() {
                return Ok(());
            }
        }
    }

    /// Takes a `/regex/` or a `%nested` with its strings, and tells whether there was one.
    fn matcher(&mut self) -> Result<bool, Failed> {
        if self.take(Kind::Directive(Directive::Nested)).is_none() {
            return Ok(self.take(Kind::Regex).is_some());
        }
        self.require(Kind::String, "the opener, in double quotes", NESTED_HELP)?;
        self.require(Kind::String, "the closer, in double quotes", NESTED_HELP)?;
        Ok(true)
    }

    fn missing(&mut self) -> Parsed {
        const HELP: &str = "give a token and its value, as in `%missing NUM { 0 }`";
        if !self.at_symbol() {
            return Err(self.expected("a token", HELP));
        }
        while self.at_symbol() {
            self.node(NodeKind::Declared, |parser| {
                parser.next();
                parser.require(Kind::Code, "a block of code", HELP).map(drop)
            })?;
        }
        Ok(())
    }

    fn options(&mut self) -> Parsed {
        const HELP: &str = "a grammar has `case-insensitive` and `stream`; \
                            flex's options go in a scanner, whose name ends in `.l`";
        let mut word = Some(self.word().ok_or_else(|| self.expected("an option", HELP))?);
        while let Some(token) = word {
            let text = self.text(token);
            if !OPTIONS.contains(&text) {
                let span = self.span(token);
                let error = Diagnostic::error(format!("unknown option `{}`", excerpt(text)));
                return Err(self.problems.fail(match nearest(text, OPTIONS) {
                    Some(near) => error.at(span, "").did_you_mean(span, near),
                    None => error.at(span, "").help(HELP),
                }));
            }
            word = self.word();
        }
        Ok(())
    }

    /// A name holds for the patterns that follow it. One that has none is for a scanner to return.
    fn skip(&mut self) -> Parsed {
        let help = r"write `%skip /[ \t\n]+/`; inside a pattern, a slash is `\/`";
        let mut is_complete = false;
        while self.word().is_some() || self.matcher()? {
            is_complete = true;
        }
        if is_complete && !self.at_symbol() {
            Ok(())
        } else {
            Err(self.expected("a pattern", help))
        }
    }

    fn symbols(&mut self, class: Class) -> Parsed {
        let mut is_complete = false;
        loop {
            if let Some(tag) = self.take(Kind::Tag) {
                is_complete = class == Class::Mention;
                if !is_complete {
                    self.check_tag(tag);
                }
            } else if self.at_symbol() {
                let marker = self.marker();
                let result = self.declared(class);
                self.finish(marker, NodeKind::Declared);
                result?;
                is_complete = true;
            } else {
                break;
            }
        }
        if self.kind() == Kind::Regex {
            return Err(self.expected("a symbol", "give a pattern as in `%token NUM /[0-9]+/`"));
        }
        if !is_complete {
            return Err(self.expected("a symbol", "list the symbols after the directive and type"));
        }
        Ok(())
    }

    /// A symbol, and what its directive lets follow it.
    fn declared(&mut self, class: Class) -> Parsed {
        let name = self.next();
        let may_have_number = !matches!(class, Class::Type | Class::Nonterminal | Class::Mention);
        if may_have_number && matches!(self.kind(), Kind::Integer(_)) {
            self.next();
        }
        if matches!(class, Class::Token | Class::Nonterminal) && name.kind != Kind::String {
            self.take(Kind::String);
        }
        if class == Class::Token {
            while self.matcher()? {
                self.take(Kind::Code);
            }
            if self.take(Kind::Directive(Directive::Is)).is_some() {
                self.block("%is")?;
            }
        }
        Ok(())
    }

    pub fn check_tag(&mut self, tag: Token) {
        if let text @ ("" | "*") = self.text(tag).trim() {
            let error = Diagnostic::error(format!("`<{text}>` is no type"));
            let help = "name a type, or leave the brackets out for a symbol without value";
            self.problems.push(error.at(self.inner_span(tag), "").help(help));
        }
    }
}
