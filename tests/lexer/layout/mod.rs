//! `%layout`, `%brackets`, `%pattern`, `%nested` and named skipped text.

mod lines;
mod patterns;
mod python;
mod random;

use crate::support::Scratch;

/// What `gen check` says of each grammar. A `%lexer "s.l"` gets the text after `--- s.l`.
fn messages(grammars: &[&str]) -> String {
    let scratch = Scratch::new();
    String::from_iter(grammars.iter().map(|files| {
        let (grammar, scanner) = files.split_once("--- s.l\n").unwrap_or((files, ""));
        let run = scratch.write("g.y", grammar).write("s.l", scanner).lrgen(&["g.y", "-o", "g.rs"]);
        assert_ne!(run.stderr, "", "{files}");
        run.stderr
    }))
}
