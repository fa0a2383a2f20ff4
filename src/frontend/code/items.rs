//! The names that Rust code defines or imports at its top level.

use super::trees::{Trees, tokens};
use super::{Language, Piece, Pieces};
use crate::support::collect::PushAll;
use std::ops::Range;

pub struct Item {
    pub name: Range<usize>,
    pub kind: ItemKind,
}

#[derive(PartialEq, Eq)]
pub enum ItemKind {
    /// Or a module, whose name is among those of types.
    Type,
    Function,
    /// A constant or a static.
    Value,
    /// `path` has no blanks and ends in any `as NAME`. `statement` is where the whole `use` starts.
    Import {
        path: String,
        statement: usize,
    },
}

pub fn items(text: &str) -> Vec<Item> {
    let mut pieces = Pieces::new(text, 0, Language::Rust);
    let (mut items, mut depth, mut previous, mut statement) = (Vec::new(), 0usize, "", None);
    while let Some((piece, name)) = pieces.find(|(piece, _)| *piece != Piece::Comment) {
        let (word, start) = (&text[name.clone()], *statement.get_or_insert(name.start));
        match (piece, previous) {
            (Piece::Mark(b'{' | b'(' | b'['), _) => depth += 1,
            (Piece::Mark(b'}' | b')' | b']'), _) => depth = depth.saturating_sub(1),
            _ if depth > 0 => {}
            (Piece::Word, _) if word == "use" && previous != "+" => {
                imports(text, &mut pieces, start, &mut items);
                statement = None;
            }
            (Piece::Word, "struct" | "enum" | "type" | "trait" | "mod") => {
                items.push(Item { name, kind: ItemKind::Type })
            }
            (Piece::Word, "fn") => items.push(Item { name, kind: ItemKind::Function }),
            (Piece::Word, "const" | "static" | "mut")
                if text[name.end..].trim_start().starts_with(':') =>
            {
                items.push(Item { name, kind: ItemKind::Value })
            }
            _ => {}
        }
        // A `]` ends an attribute, and an inner one must stay first.
        if depth == 0 && matches!(word, ";" | "}" | "]") {
            statement = None;
        }
        previous = word;
    }
    items
}

/// For each item at the top level, the end of the one before it and the start of its first token.
pub fn item_starts(text: &str) -> Vec<(usize, usize)> {
    let tokens = tokens(text, Language::Rust);
    let (mut at, mut starts, mut previous_end) = (Trees::new(text, &tokens), Vec::new(), Some(0));
    while !at.is_empty() {
        // Braces end an item unless they are part of an expression or a type, which then goes on.
        let may_begin = match at.word() {
            "as" | "else" | "in" => false,
            word => word == "#" || at.piece() == Some(Piece::Word) || at.at("::"),
        };
        starts.push_all(previous_end.filter(|_| may_begin).map(|end| (end, at.range().start)));
        previous_end = matches!(at.word(), ";" | "{").then(|| at.end());
        at = at.rest();
    }
    starts
}

/// Reads the rest of a `use`.
fn imports(text: &str, pieces: &mut Pieces, statement: usize, items: &mut Vec<Item>) {
    const MAX_PATH: usize = 1000;
    let (mut path, mut prefixes, mut last) = (String::new(), Vec::new(), None);
    for (piece, range) in pieces.filter(|(piece, _)| *piece != Piece::Comment) {
        match piece {
            Piece::Mark(b'{') => {
                prefixes.push(path.len());
                last = None;
            }
            Piece::Mark(end @ (b',' | b'}' | b';')) => {
                if let Some(name) = last.take().filter(|_| path.len() <= MAX_PATH) {
                    let kind = ItemKind::Import { path: path.clone(), statement };
                    items.push(Item { name, kind });
                }
                match end {
                    b';' => return,
                    b'}' => _ = prefixes.pop(),
                    _ => path.truncate(prefixes.last().copied().unwrap_or(0)),
                }
            }
            _ => {
                let word = &text[range.clone()];
                path.push_str(if word == "as" { " as " } else { word });
                last = Some(range);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn braces_inside_an_item_do_not_end_it() {
        let items = [
            "#[a] pub struct A<const N: u8 = { 1 }> {}",
            "const B: u8 = if b { 1 } else { { 2 } as u8 } + match c { _ => 3 };",
            "use a::{b, c};",
            "::a::b! {}",
            "impl A<{ 1 }> where u8: Copy {}",
            "c!();",
        ];
        let text = items.join(" /* ; */ ");
        let (ends, starts): (Vec<_>, Vec<_>) = item_starts(&text).into_iter().unzip();
        let ends = ends.into_iter().skip(1).chain([text.len()]);
        assert_eq!(Vec::from_iter(starts.into_iter().zip(ends).map(|it| &text[it.0..it.1])), items);
    }

    #[test]
    fn only_top_level_names_count() {
        let text = "use a::{b::{C, /* } */ D as E}, F, g::*}; // struct No;
            pub struct S { f: fn(u8) } impl S { fn no() { use no::No; } } fn f() {} type T = fn(S);";
        let shown = items(text).into_iter().map(|item| match item.kind {
            ItemKind::Import { path, .. } => format!("{}={path}", &text[item.name]),
            _ => text[item.name].into(),
        });
        let names = ["C=a::b::C", "E=a::b::D as E", "F=a::F", "*=a::g::*", "S", "f", "T"];
        assert_eq!(Vec::from_iter(shown), names);
    }
}
