//! `%error-type` and `yyreport`, and the parameters through which they and `%generics` work.
//!
//! What actions need beyond their symbols travels as a `%parse-param` does, so that no engine has
//! to know of it. The public functions supply these parameters themselves.

use super::Resolver;
use super::types::value_type;
use crate::diagnostics::{Diagnostic, Span};
use crate::frontend::code::{Code, Language, Piece, Pieces, items};
use crate::frontend::yacc::{Declaration, Text};
use crate::grammar::{Fragment, GENERICS, GenericKind, Param, REPORTS};
use crate::support::collect::{CollectVec, PushAll};

impl<'a> Resolver<'a> {
    /// Completes `self.interface`, and adds what it needs to the user's `params`.
    pub(super) fn finish_interface(&mut self, params: &mut Vec<Param>) {
        self.interface.generics = self.generics();
        self.interface.error_type =
            self.sole_type("%error-type", |declaration| match declaration {
                Declaration::ErrorType(block) => Some(*block),
                _ => None,
            });
        self.interface.token_type =
            self.sole_type("%token-type", |declaration| match declaration {
                Declaration::TokenType(block) => Some(*block),
                _ => None,
            });
        self.interface.token_patterns = self.token_patterns();

        let mut supply = |name: &str, ty: String, value: String| {
            let (name, nowhere) = (name.into(), Span::NOWHERE);
            params.push(Param {
                name,
                name_span: nowhere,
                ty,
                ty_span: nowhere,
                supplied: Some(value),
            });
        };
        if self.interface.error_type.is_some() || self.interface.has_reports {
            supply(
                REPORTS,
                format!("&mut {}", self.interface.reports_type()),
                format!("&mut *{REPORTS}"),
            );
        }
        let generics = self.interface.generics.iter().filter(|it| it.kind != GenericKind::Lifetime);
        let names = generics.map(|generic| generic.name.text.as_str()).collect_vec().join(", ");
        if !names.is_empty() {
            let value = format!("YyGenerics::<{names}>(::core::marker::PhantomData)");
            supply(GENERICS, format!("YyGenerics<{names}>"), value);
        }
    }

    /// The type in the blocks that `select` picks. The parts of a grammar may repeat it.
    fn sole_type(
        &mut self,
        directive: &str,
        select: fn(&Declaration<'a>) -> Option<Text<'a>>,
    ) -> Option<Code> {
        let mut first: Option<Code> = None;
        for block in self.file.declarations.iter().filter_map(select) {
            let ty = Code { text: value_type(block.text), span: block.trim().span };
            let error = match &first {
                _ if ty.text.is_empty() => Diagnostic::error(format!("`{directive}` needs a type"))
                    .at(block.span, "")
                    .help("write it between the braces"),
                Some(first) if first.text != ty.text => {
                    Diagnostic::error(format!("a second `{directive}`"))
                        .at(ty.span, "")
                        .also(first.span, "the first")
                        .help("remove one of them")
                }
                _ => {
                    first.get_or_insert(ty);
                    continue;
                }
            };
            self.report.in_rust(error);
        }
        first
    }

    /// Adds a piece of an action's text to `fragments`, with each `yyreport(` made a call on the
    /// parser's list. `rule` gives the span of the action's rule.
    pub(super) fn add_text(
        &mut self,
        code: Text,
        rule: fn(Span) -> Fragment,
        fragments: &mut Vec<Fragment>,
    ) {
        let (mut copied, mut last) = (0, "");
        let text = if code.text.contains("yyreport") { code.text } else { "" };
        let mut pieces = Pieces::new(text, 0, Language::Rust);
        while let Some((_, range)) = pieces.next() {
            let word = &text[range.clone()];
            let is_path = last == "." || last == "fn" || text[..range.start].ends_with("::");
            last = word;
            if matches!(word, "yyreport" | "yyreport_at")
                && !is_path
                && let Some((Piece::Mark(b'('), open)) = pieces.clone().next()
                && !self.is_users_own(word)
            {
                fragments.push_all([
                    Fragment::Text(code.slice(copied..range.start).to_code()),
                    Fragment::generated(&format!("{REPORTS}.{}(", &word[2..])),
                    rule(code.span.part(range)),
                    Fragment::generated(", "),
                ]);
                (copied, self.interface.has_reports) = (open.end, true);
            }
        }
        fragments.push(Fragment::Text(code.slice(copied..code.text.len()).to_code()));
    }

    /// Whether the grammar has a function or a parameter of this name, which then keeps its meaning.
    fn is_users_own(&self, name: &str) -> bool {
        let defines = |code: &Text| {
            code.text.contains(name)
                && items(code.text).into_iter().any(|item| &code.text[item.name] == name)
        };
        self.file.epilogue.as_ref().is_some_and(defines)
            || self.file.declarations.iter().any(|declaration| match declaration {
                Declaration::Prologue { code, .. } => defines(code),
                Declaration::Param(code) => code.text.contains(name),
                _ => false,
            })
    }
}
