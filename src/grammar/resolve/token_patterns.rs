//! `%is`: which of the user's own tokens each token of the grammar stands for.

use super::Resolver;
use crate::diagnostics::{Diagnostic, Span};
use crate::frontend::code::{Language, Piece, Pieces};
use crate::frontend::yacc::{Declaration, Text};
use crate::grammar::{Origin, SymbolId, TokenPattern, TypeId};
use crate::support::collect::PushAll;
use crate::support::index::IdVec;

impl Resolver<'_> {
    pub(super) fn token_patterns(&mut self) -> Vec<TokenPattern> {
        let mut patterns = Vec::new();
        let mut has_pattern = IdVec::filled(false, self.symbols.entries.len());
        for declaration in &self.file.declarations {
            let Declaration::Symbols(_, list) = declaration else { continue };
            for declared in list {
                let (Some(block), Some(token)) = (declared.is, self.symbols.find(declared.name))
                else {
                    continue;
                };
                has_pattern[token] = true;
                let pattern = read(token, block.trim());
                match self.fault_of(&pattern) {
                    Some((message, help)) => self
                        .report
                        .in_rust(Diagnostic::error(message).at(block.span, "").help(help)),
                    None => patterns.push(pattern),
                }
            }
        }
        if self.interface.token_type.is_some() {
            self.require_patterns(&has_pattern);
        }
        patterns
    }

    /// A message and its help.
    fn fault_of(&self, pattern: &TokenPattern) -> Option<(String, String)> {
        let entry = &self.symbols.entries[pattern.token];
        let (name, has_value) = (entry.spelling(), entry.symbol.ty != TypeId::UNIT);
        let gives_value = pattern.parts.len() > 1 || pattern.value.is_some();
        Some(match pattern.token {
            _ if self.interface.token_type.is_none() => (
                "`%is` needs a `%token-type`".into(),
                "name the type of your tokens, as in `%token-type { Tok<'input> }`".into(),
            ),
            _ if !entry.is_token => {
                (format!("`{name}` is no token"), "declare it with `%token`".into())
            }
            SymbolId::END => (
                "no token stands for the end of the input".into(),
                "end the iterator there, as `take_while` does, or let the start rule end in an \
                 ordinary token"
                    .into(),
            ),
            SymbolId::ERROR | SymbolId::UNDEFINED => (
                format!("`{name}` cannot have a `%is`"),
                "a token that fits no pattern is a syntax error already".into(),
            ),
            _ if pattern.parts.iter().all(|part| part.text.is_empty()) => {
                ("`%is` needs a pattern".into(), "write one, as in `%is { Tok::Plus }`".into())
            }
            _ if has_value && !gives_value => (
                format!("this pattern gives `{name}` no value"),
                format!(
                    "put `$$` where the `{}` is, as in `Tok::Num($$)`, or add `=> value`",
                    self.types.shown(entry.symbol.ty)
                ),
            ),
            _ if !has_value && gives_value => (
                format!("`{name}` has no type for this value"),
                format!("give it one with `%token <Type> {name}`, or match the value with `_`"),
            ),
            _ => return None,
        })
    }

    /// No input could use a rule with a token that has no pattern.
    fn require_patterns(&mut self, has_pattern: &IdVec<SymbolId, bool>) {
        for (token, entry) in self.symbols.entries.entries() {
            if self.report.is_full() {
                break;
            }
            let is_ordinary = entry.is_token && entry.symbol.origin == Origin::Written;
            let used = entry.used.filter(|&span| span != Span::NOWHERE);
            if let Some(used) = used.filter(|_| is_ordinary && !has_pattern[token]) {
                let name = entry.spelling();
                let variant = if entry.symbol.ty == TypeId::UNIT { "…" } else { "…($$)" };
                let error = Diagnostic::error(format!("`{name}` has no `%is`"))
                    .at(entry.declared.unwrap_or(used), "none of your tokens would be this one");
                // `"+"` and `'+'` are two tokens.
                let literal = entry.symbol.literal.as_ref();
                let twin = self.symbols.entries.entries().find(|(other, it)| {
                    literal.is_some()
                        && has_pattern[*other]
                        && it.symbol.literal.as_ref() == literal
                });
                self.report.in_rust(match twin.filter(|_| entry.declared.is_none()) {
                    Some((_, twin)) => error.did_you_mean(used, &twin.symbol.name),
                    None => {
                        error.help(format!("say which it is: `%token {name} %is {{ {variant} }}`"))
                    }
                });
            }
        }
    }
}

fn read(token: SymbolId, code: Text) -> TokenPattern {
    let (mut parts, mut copied, mut depth) = (Vec::new(), 0, 0usize);
    let (mut end, mut value) = (code.text.len(), None);
    for (piece, range) in Pieces::new(code.text, 0, Language::Rust) {
        let (at, rest) = (range.start, &code.text[range.start..]);
        match piece {
            Piece::Mark(b'(' | b'[' | b'{') => depth += 1,
            Piece::Mark(b')' | b']' | b'}') => depth = depth.saturating_sub(1),
            Piece::Mark(b'$') if at >= copied && rest.starts_with("$$") => {
                parts
                    .push_all([code.slice(copied..at).to_code(), code.slice(at..at + 2).to_code()]);
                copied = at + 2;
            }
            Piece::Mark(b'=') if depth == 0 && rest.starts_with("=>") => {
                (end, value) = (at, Some(code.slice(at + 2..code.text.len()).trim().to_code()));
                break;
            }
            _ => {}
        }
    }
    parts.push(code.slice(copied..end).to_code());
    TokenPattern { token, parts, value }
}
