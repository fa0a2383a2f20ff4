//! Reads `%generics`.
//!
//! Every bound ends up on its parameter, so that generated code needs no `where` clauses.

use super::Resolver;
use super::types::one_line;
use crate::diagnostics::{Diagnostic, Span, excerpt};
use crate::frontend::code::{Language, Piece, Pieces};
use crate::frontend::yacc::{Declaration, Text};
use crate::grammar::{Generic, GenericKind};
use crate::support::collect::CollectVec;

/// The parameters are written again for each entry point.
const MAX_BYTES: usize = 10_000;

const FORM: &str =
    "write what would stand between `<` and `>`, as in `%generics { 'a, 'input: 'a, A: Clone }`";

impl Resolver<'_> {
    /// A parameter that is named again, after `where` or in another block, gains the new bounds.
    pub(super) fn generics(&mut self) -> Vec<Generic> {
        let (mut all, mut size) = (Vec::<Generic>::new(), 0);
        for declaration in &self.file.declarations {
            let &Declaration::Generics(block) = declaration else { continue };
            size += block.text.len();
            if size > MAX_BYTES {
                let error =
                    Diagnostic::error(format!("more than {MAX_BYTES} bytes of `%generics`"));
                self.report.in_rust(error.at(block.span, "").help("gather the bounds in a trait"));
                break;
            }
            for (index, clause) in split(block, "where").into_iter().enumerate() {
                for item in split(clause, ",").into_iter().filter(|item| !item.text.is_empty()) {
                    if let Err(error) = add(&mut all, item, index > 0) {
                        self.report.in_rust(*error);
                    }
                }
            }
        }
        all
    }
}

fn add(all: &mut Vec<Generic>, item: Text, is_clause: bool) -> Result<(), Box<Diagnostic>> {
    let new = read(item)?;
    let name = excerpt(&new.name.text);
    match all.iter_mut().find(|old| old.name.text == new.name.text) {
        Some(old) if old.kind == GenericKind::Constant || new.kind == GenericKind::Constant => {
            let error = fault(format!("a second generic parameter `{name}`"), new.name.span);
            return Err(error.also(old.name.span, "the first").help("rename one of them").into());
        }
        Some(old) => {
            for bound in new.bounds {
                if old.bounds.iter().all(|known| known.text != bound.text) {
                    old.bounds.push(bound);
                }
            }
        }
        None if is_clause && new.name.text != "'input" => {
            let error = fault(format!("`{name}` is no generic parameter"), new.name.span);
            return Err(error.help("only a parameter from before `where` can have bounds").into());
        }
        None => all.push(new),
    }
    Ok(())
}

fn fault(message: String, span: Span) -> Diagnostic {
    Diagnostic::error(message).at(span, "")
}

/// `'a: 'b`, `A: Make + 'a` or `const N: usize`
fn read(item: Text) -> Result<Generic, Box<Diagnostic>> {
    let refuse = |message: &str, help| Err(fault(message.into(), item.span).help(help).into());
    let mut pieces = Pieces::new(item.text, 0, Language::Rust)
        .filter(|(piece, _)| *piece != Piece::Comment)
        .peekable();
    let is_constant = pieces.next_if(|(_, range)| &item.text[range.clone()] == "const").is_some();
    let (kind, name) = match pieces.next() {
        Some((Piece::Word, range)) if is_constant => (GenericKind::Constant, item.slice(range)),
        Some((Piece::Word, range)) => (GenericKind::Type, item.slice(range)),
        Some((Piece::Lifetime, range)) if !is_constant => {
            (GenericKind::Lifetime, item.slice(range))
        }
        _ => return refuse("this is no generic parameter", FORM),
    };
    if split(item, "=").len() > 1 {
        let help = "Rust's functions cannot have one; write the type where the parser is called";
        return refuse("a generic parameter cannot have a default", help);
    }
    let rest = match pieces.next() {
        None => None,
        Some((Piece::Mark(b':'), colon)) if !item.text[colon.end..].starts_with(':') => {
            Some(item.slice(colon.end..item.text.len()))
        }
        Some((Piece::Mark(b':' | b'<'), _)) => {
            let help = "move the bound to a parameter: `A: Make<Out: Clone>` for `A::Out: Clone`, \
                        and `F: for<'x> Fn(&'x str)` for `for<'x> F: Fn(&'x str)`";
            return refuse("only a generic parameter can have bounds", help);
        }
        Some(_) => return refuse("this is no generic parameter", FORM),
    };
    let bounds = rest.map_or(Vec::new(), |rest| split(rest, "+"));
    let bounds = bounds.into_iter().filter(|it| !it.text.is_empty()).map(one_line).collect_vec();
    let word = name.text.trim_start_matches('\'');
    if is_constant && bounds.len() != 1 {
        return refuse("a constant parameter needs its type", "write it as `const N: usize`");
    }
    if matches!(word, "" | "_" | "static") || word.starts_with(|c: char| c.is_ascii_digit()) {
        return refuse("a generic parameter cannot have this name", "give it another");
    }
    Ok(Generic { kind, name: name.to_code(), bounds })
}

/// The parts of `whole` between the `separator`s outside all brackets, without the blanks and
/// comments around them.
fn split<'a>(whole: Text<'a>, separator: &str) -> Vec<Text<'a>> {
    let (mut parts, mut part, mut depth) = (Vec::new(), None, 0usize);
    for (piece, range) in Pieces::new(whole.text, 0, Language::Rust) {
        match piece {
            Piece::Comment => continue,
            _ if depth == 0 && &whole.text[range.clone()] == separator => {
                parts.push(whole.slice(part.take().unwrap_or(range.start..range.start)));
                continue;
            }
            Piece::Mark(b'<' | b'(' | b'[' | b'{') => depth += 1,
            Piece::Mark(b'>') if whole.text[..range.start].ends_with('-') => {}
            Piece::Mark(b'>' | b')' | b']' | b'}') => depth = depth.saturating_sub(1),
            _ => {}
        }
        part.get_or_insert(range.clone()).end = range.end;
    }
    parts.push(whole.slice(part.unwrap_or(0..0)));
    parts
}
