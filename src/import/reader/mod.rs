//! Reads one `.g4` file. `parser.rs` is generated from `g4.y` and `g4.l`, and calls [`Reader`].

mod characters;
mod comments;
#[rustfmt::skip]
mod parser;

use super::syntax::{
    Alternative, Comments, DEFAULT_MODE, Element, File, FileKind, Name, Rule, Setting,
};
use super::warning;
use crate::diagnostics::{Diagnostic, Diagnostics, Failed, FileId, Span, excerpt};
use std::ops::Range;

pub fn read(text: &str, file: FileId, diagnostics: &mut Diagnostics) -> Result<File, Failed> {
    let mut reader = Reader { text, file, diagnostics, code: Vec::new() };
    let mut read = match parser::parse(text, &mut reader) {
        Ok(read) => read,
        Err(error) => {
            let span = reader.span(error.span());
            let help = "`gen import` reads the grammars of ANTLR 4";
            let error = Diagnostic::error(error.message().to_string()).at(span, "").help(help);
            return Err(diagnostics.fail(error));
        }
    };
    let tokens = parser::Lexer::new(text).map(|(_, range)| range);
    comments::attach(&mut read, text, tokens, &reader.code);
    Ok(read)
}

/// A declaration at the top level of a file.
pub enum Item {
    Options(Vec<Setting>),
    Imports(Vec<Name>),
    Tokens(Vec<Name>),
    Mode(Name),
    Rule(Box<Rule>),
    /// Code, or the names of channels, all of which are skipped alike.
    Nothing,
}

/// What a piece of code in the target language is for.
#[derive(Clone, Copy)]
pub enum Use {
    Action,
    Predicate,
    Members,
    Variables,
    Handler,
}

pub struct Reader<'a> {
    text: &'a str,
    file: FileId,
    diagnostics: &'a mut Diagnostics,
    /// The code so far, in the order of the text.
    code: Vec<Span>,
}

impl Reader<'_> {
    fn span(&self, range: impl Into<Range<usize>>) -> Span {
        Span::new(self.file, range.into())
    }

    fn name(&self, range: impl Into<Range<usize>>) -> Name {
        let span = self.span(range);
        Name { text: self.text[span.range()].into(), span }
    }

    fn file(&mut self, kind: FileKind, name: Name, items: Vec<Item>) -> File {
        let (mut options, mut imports, mut tokens) = (Vec::new(), Vec::new(), Vec::new());
        let (mut modes, mut rules) = (Vec::<Name>::new(), Vec::new());
        for item in items {
            match item {
                Item::Options(settings) => options.extend(settings),
                Item::Imports(names) => imports.extend(names),
                Item::Tokens(names) => tokens.extend(names),
                Item::Mode(name) => modes.push(name),
                Item::Rule(mut rule) => {
                    rule.mode = modes.last().map_or(DEFAULT_MODE, |mode| &mode.text).into();
                    rules.push(*rule);
                }
                Item::Nothing => {}
            }
        }
        for setting in &options {
            match &*setting.name.text {
                "tokenVocab" | "language" => {}
                "caseInsensitive" => _ = self.truth(setting),
                "superClass" => self.diagnostics.push(
                    warning("the code of a base class is not carried over")
                        .at(setting.name.span.to(setting.value.span), "")
                        .help(
                            "if the class changes the tokens, do that in the actions of a `.l` \
                             file; for indentation there is `%layout`",
                        ),
                ),
                _ => self.ignore(std::slice::from_ref(setting)),
            }
        }
        let (head, foot) = (Vec::new(), Vec::new());
        File { kind, name, head, options, imports, tokens, modes, rules, foot }
    }

    fn rule(
        &mut self,
        (name, is_fragment): (Name, bool),
        settings: Vec<Setting>,
        alternatives: Vec<Alternative>,
        range: impl Into<Range<usize>>,
    ) -> Rule {
        let (case, others): (Vec<_>, Vec<_>) =
            settings.into_iter().partition(|setting| setting.name.text == "caseInsensitive");
        self.ignore(&others);
        Rule {
            name,
            is_fragment,
            mode: String::new(),
            ignores_case: case.last().map(|setting| self.truth(setting)),
            alternatives,
            comments: Comments::default(),
            blank_line_before: false,
            span: self.span(range),
        }
    }

    fn alternative(
        &mut self,
        settings: &[Setting],
        elements: Vec<Option<Element>>,
        range: impl Into<Range<usize>>,
    ) -> Alternative {
        let mut alternative =
            Alternative::new(elements.into_iter().flatten().collect(), self.span(range));
        for setting in settings {
            match (&*setting.name.text, &*setting.value.text) {
                ("assoc", "left") => {}
                ("assoc", "right") => alternative.is_right_associative = true,
                _ => self.ignore(std::slice::from_ref(setting)),
            }
        }
        alternative
    }

    fn truth(&mut self, Setting { name, value }: &Setting) -> bool {
        if !matches!(&*value.text, "true" | "false") {
            let error = Diagnostic::error(format!("`{}` is `true` or `false`", name.text));
            self.diagnostics.push(error.at(value.span, ""));
        }
        value.text == "true"
    }

    /// Warns of options that have no meaning here.
    fn ignore(&mut self, settings: &[Setting]) {
        for Setting { name, value } in settings {
            let help = match &*name.text {
                "assoc" => {
                    "ANTLR reads only `<assoc=left>` and `<assoc=right>`, and only at the \
                            start of an alternative"
                }
                _ => "it only shapes ANTLR's own code and messages, so nothing need replace it",
            };
            let message = format!("the option `{}` is left out", excerpt(&name.text));
            self.diagnostics.push(warning(message).at(name.span.to(value.span), "").help(help));
        }
    }

    fn code(&mut self, range: impl Into<Range<usize>>, purpose: Use) {
        let (message, label, help) = match purpose {
            Use::Action => (
                "this action becomes a comment",
                "it is not run",
                "walk the tree after the parse; what steers the lexer is Rust in a `.l` file",
            ),
            Use::Predicate => (
                "this predicate becomes a comment",
                "it counts as true",
                "check it on the tree after the parse; `%contextual` makes a keyword that can \
                 also be a name, and a token's pattern may end in `(?=…)`",
            ),
            Use::Members => (
                "this code becomes a comment",
                "it is not compiled",
                "write Rust items in `%{ … %}`, and a lexer's variables as `%field`s of a `.l` file",
            ),
            Use::Variables => (
                "a rule's arguments, results and variables become a comment",
                "a node of a tree has none",
                "pass them among the functions that walk the tree",
            ),
            Use::Handler => (
                "this exception handler becomes a comment",
                "it is not run",
                "`parse_recovering` repairs syntax errors, and returns them beside the tree",
            ),
        };
        let span = self.span(range);
        self.code.push(span);
        self.diagnostics.push(warning(message).at(span, label).help(help));
    }
}
