//! The names that Rust code defines or imports at its top level.

use super::{Language, Piece, Pieces};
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
