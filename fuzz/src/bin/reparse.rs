//! The input is the name of a grammar, edits, and a text. After each edit, `reparse` must give what a
//! whole parse gives.
//!
//! An edit is a line such as `500 2 new text`. It replaces 2 bytes, 500 thousandths of the way through
//! the text. The text is repeated until it is long enough to have parts that `reparse` can copy.
#![no_main]

use lrgen_fuzz::parts;
use std::ops::Range;

const LENGTH: usize = 6_000;
const MOST_EDITS: usize = 4;

/// The bytes of `text` that a line replaces, and the text that takes their place.
fn edit(line: &str, text: &str) -> Option<(Range<usize>, String)> {
    let mut words = line.splitn(3, ' ');
    let mut number = || words.next()?.parse::<u16>().ok().map(usize::from);
    let (start, length) = (number()? * text.len() / 1000, number()?);
    let boundary = |at: usize| (0..=at.min(text.len())).rfind(|&at| text.is_char_boundary(at));
    let new = words.next().unwrap_or_default().replace("\\n", "\n");
    Some((boundary(start)?..boundary(start + length)?, new))
}

/// A module for each parser that build.rs has written, with a function that checks it.
macro_rules! parsers {
    ($($name:ident)*) => {$(
        #[allow(dead_code)]
        mod $name {
            include!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".rs"));

            fn facts((tree, errors): &(Option<Tree>, Vec<ParseError>)) -> impl PartialEq + use<> {
                let nodes = tree.iter().flat_map(|tree| tree.root().descendants());
                let nodes = nodes.map(|it| (it.kind(), it.span(), it.children().len(), it.has_error()));
                let leaves = tree.iter().flat_map(Tree::leaves).map(|it| (it.kind(), it.span()));
                let errors = errors.iter().map(|it| format!("{it:?} {:?}", it.repair()));
                (Vec::from_iter(nodes), Vec::from_iter(leaves), Vec::from_iter(errors))
            }

            pub fn check(mut text: String, edits: &str) {
                let mut tree = parse_recovering(&text).0;
                for line in edits.lines().take(super::MOST_EDITS) {
                    let Some((range, new)) = super::edit(line, &text) else { continue };
                    let Some(old) = tree else { return };
                    text.replace_range(range.clone(), &new);
                    let again = old.reparse(&text, range, new.len());
                    assert!(facts(&again) == facts(&parse_recovering(&text)), "after `{line}`");
                    tree = again.0;
                }
            }
        }
    )*};
}

parsers!(blocks casts);

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [name, edits, text] = parts(input).map(String::from_utf8_lossy);
    let text = text.repeat(LENGTH.div_ceil(text.len().max(8)));
    match name.trim() {
        "blocks" => blocks::check(text, &edits),
        "casts" => casts::check(text, &edits),
        _ => {}
    }
});
