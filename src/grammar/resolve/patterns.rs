//! What the built-in lexer matches: the patterns of tokens, `%skip`, `%nested` and `%pattern`.

use super::Resolver;
use crate::diagnostics::{Diagnostic, excerpt};
use crate::frontend::code::Code;
use crate::frontend::yacc::{Declaration, Matcher, Name, NameKind, Text, string_value};
use crate::grammar::{Definition, Pattern, SymbolId};

/// Each use of a `%pattern` is sought among all of them.
const MAX_DEFINITIONS: usize = 5_000;

impl Resolver<'_> {
    /// `value` is the block after the pattern.
    pub(super) fn declare_pattern(
        &mut self,
        token: SymbolId,
        name: Name,
        matcher: Matcher,
        value: Option<Text>,
    ) {
        let pattern = self.pattern(matcher);
        if token <= SymbolId::UNDEFINED {
            let error = Diagnostic::error(format!("`{}` cannot have a pattern", name.text));
            self.report
                .push(error.at(pattern.regex.span, "").help("no text stands for this token"));
        }
        self.patterns.push(Pattern {
            token: Some(token),
            value: value.map(Text::to_code),
            ..pattern
        });
    }

    pub(super) fn declare_skip(&mut self, name: Option<Text>, matcher: Matcher) {
        let pattern = self.pattern(matcher);
        self.patterns.push(Pattern { name: name.map(|name| name.text.into()), ..pattern });
    }

    fn pattern(&mut self, matcher: Matcher) -> Pattern {
        let (regex, nested) = match matcher {
            Matcher::Regex(regex) => (regex.to_code(), None),
            Matcher::Nested(strings, span) => {
                let [opener, closer] = strings.map(string_value);
                if opener.is_empty() || opener.starts_with(&closer) {
                    let error = Diagnostic::error("nothing can nest between these strings")
                        .at(
                            span,
                            "neither may be empty, and the opener may not begin with the closer",
                        )
                        .help("text that does not nest is matched by a `/regex/`");
                    self.report.push(error);
                }
                let text = format!("%nested {}", strings.join(" "));
                (Code { text, span }, Some([opener, closer]))
            }
        };
        Pattern { token: None, name: None, regex, nested, value: None }
    }

    pub(super) fn declare_definition(&mut self, name: Text, regex: Text) {
        let error = match self.definitions.iter().find(|other| other.name.text == name.text) {
            // Each of several included files may have it.
            Some(first) if first.regex.text == regex.text => return,
            Some(first) => {
                Diagnostic::error(format!("the pattern `{}` is defined twice", excerpt(name.text)))
                    .at(name.span, "")
                    .also(first.name.span, "the first definition")
                    .help("rename one of them")
            }
            None if self.definitions.len() == MAX_DEFINITIONS => {
                Diagnostic::error(format!("more than {MAX_DEFINITIONS} `%pattern`s"))
                    .at(name.span, "")
                    .help("write the short ones out")
            }
            None => {
                let definition = Definition { name: name.to_code(), regex: regex.to_code() };
                return self.definitions.push(definition);
            }
        };
        self.report.push(error);
    }

    /// A scanner returns skipped text as it does a token, so the two cannot share a name.
    pub(super) fn check_skip_kinds(&mut self) {
        for declaration in &self.file.declarations {
            let &Declaration::SkipKind(Text { text, span }) = declaration else {
                continue;
            };
            let symbol = self.symbols.find(Name { kind: NameKind::Identifier, text, span });
            if let Some(entry) = symbol.map(|id| &self.symbols.entries[id]).filter(|it| it.is_token)
            {
                let error =
                    Diagnostic::error(format!("`{}` is both skipped and a token", excerpt(text)))
                        .at(span, "")
                        .also(entry.symbol.span, "the token")
                        .help(
                            "the parser never sees skipped text, so remove the token or rename one",
                        );
                self.report.push(error);
            }
        }
    }
}
