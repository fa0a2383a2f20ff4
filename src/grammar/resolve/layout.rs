//! `%layout` and `%brackets`: the tokens that the lexer makes of lines, and the pairs that join lines.

use super::Resolver;
use crate::diagnostics::{Diagnostic, Span, excerpt};
use crate::frontend::yacc::{Declaration, Name};
use crate::grammar::{Layout, SymbolId};
use crate::support::collect::CollectVec;

impl<'a> Resolver<'a> {
    /// `%layout` declares those of its tokens that no `%token` does.
    pub(super) fn declare_layout(&mut self, names: &[Name<'a>], span: Span) {
        let mut tokens = Vec::new();
        for &name in names {
            let token = self.symbols.mention(name);
            let entry = &mut self.symbols.entries[token];
            entry.is_token = true;
            entry.symbol.is_declared = true;
            tokens.push(token);
        }
        let blocks = tokens.get(1..).and_then(|rest| rest.try_into().ok());
        let layout = Layout { newline: tokens[0], blocks, span };
        match &self.layout {
            None => self.layout = Some(layout),
            // Each of several included files may say it, so that it can be used alone.
            Some(first) if first.tokens().eq(layout.tokens()) => {}
            Some(first) => self.report.push(
                Diagnostic::error("the grammar has a second `%layout`")
                    .at(span, "")
                    .also(first.span, "the first")
                    .help("remove one of them"),
            ),
        }
    }

    /// It comes after the rules, so that naming a token in `%brackets` does not change its number.
    pub(super) fn check_layout_and_brackets(&mut self) {
        for declaration in &self.file.declarations {
            match declaration {
                Declaration::Layout(names, _) => self.check_layout(names),
                Declaration::Brackets(names) => {
                    for pair in names.chunks_exact(2) {
                        self.declare_brackets([pair[0], pair[1]]);
                    }
                }
                _ => {}
            }
        }
    }

    fn check_layout(&mut self, names: &[Name<'a>]) {
        let tokens = names.iter().map(|&name| self.symbols.mention(name)).collect_vec();
        for (index, (name, &token)) in names.iter().zip(&tokens).enumerate() {
            let entry = &self.symbols.entries[token];
            let (why, help) = match entry.symbol.contextual {
                _ if token <= SymbolId::UNDEFINED => ("is built in", "use a name of your own"),
                _ if tokens[..index].contains(&token) => {
                    ("is named twice", "write three names, as in `%layout NEWLINE INDENT DEDENT`")
                }
                _ if entry.has_pattern => {
                    ("has a pattern", "remove the pattern: the lexer finds the line ends itself")
                }
                _ if entry.tag.is_some() => ("has a type", "remove the type: it has no value"),
                Some(_) => ("is contextual", "remove it from `%contextual`"),
                None => continue,
            };
            let message = format!("`%layout` cannot make `{}`, which {why}", excerpt(name.text));
            self.report.push(Diagnostic::error(message).at(name.span, "").help(help));
        }
    }

    fn declare_brackets(&mut self, names: [Name<'a>; 2]) {
        let made = self.layout.into_iter().flat_map(Layout::tokens).collect_vec();
        let tokens = names.map(|name| self.token_with_text(name, "%brackets", "a bracket", &made));
        let [Some(opener), Some(closer)] = tokens else { return };
        let has_both_sides = |token| {
            let pairs = self.brackets.iter().copied().chain([[opener, closer]]);
            [0, 1].iter().all(|&side| pairs.clone().any(|pair| pair[side] == token))
        };
        match names.iter().zip([opener, closer]).find(|&(_, token)| has_both_sides(token)) {
            Some((name, _)) => self.report.push(
                Diagnostic::error(format!("`{}` both opens and closes", excerpt(name.text)))
                    .at(name.span, "")
                    .help(
                        "list each opener and then its closer, as in `%brackets '(' ')' '[' ']'`",
                    ),
            ),
            None => self.brackets.push([opener, closer]),
        }
    }
}
