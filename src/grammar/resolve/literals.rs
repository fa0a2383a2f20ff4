//! Finds mistyped keywords. With a built-in lexer any string in a rule is a token, so that
//! `"selcet"` is no error, and quietly becomes a keyword of the language.

use super::Resolver;
use super::symbols::Entry;
use crate::diagnostics::{Diagnostic, Warning, excerpt};

/// The most pairs of words that are compared.
const MAX_COMPARISONS: usize = 2_000_000;

impl Resolver<'_> {
    pub(super) fn check_literals(&mut self) {
        if self.patterns.is_empty() {
            return;
        }
        let words = self.symbols.entries.iter().filter_map(|entry| Some((entry, word(entry)?)));
        let (declared, bare): (Vec<_>, Vec<_>) = words.partition(|one| one.0.symbol.is_declared);
        for (entry, word) in bare.into_iter().take(MAX_COMPARISONS / declared.len().max(1)) {
            let Some((meant, _)) = declared.iter().find(|other| is_slip(word, other.1)) else {
                continue;
            };
            let (name, span) = (excerpt(&entry.symbol.name), entry.symbol.span);
            let message =
                format!("{name} is not declared, and is much like {}", excerpt(&meant.symbol.name));
            let warning = Diagnostic::warning(Warning::Hint, message)
                .at(span, "this makes a new keyword")
                .also(meant.alias.unwrap_or(meant.symbol.span), "this one is declared")
                .did_you_mean(span, &meant.symbol.name)
                .help(format!("if it is meant, declare it with `%token NAME {name}`"));
            self.report.push(warning);
        }
    }
}

/// The text of a token that is a string and matches a word.
fn word<'e>(entry: &'e Entry) -> Option<&'e [u8]> {
    let text =
        entry.symbol.literal.as_ref().filter(|_| entry.alias.is_some() && !entry.has_pattern)?;
    let is_word = text.starts_with(char::is_alphabetic)
        && text.chars().all(|c| c.is_alphanumeric() || "_-".contains(c));
    is_word.then_some(text.as_bytes())
}

/// Whether the words differ only in case, or by two swapped letters, or by one letter that is
/// added, lost or changed. Real keywords often differ by one letter if they are short (`in`, `if`)
/// or it is the first (`when`, `then`), so those do not count.
fn is_slip(a: &[u8], b: &[u8]) -> bool {
    let same = a.iter().zip(b).take_while(|(x, y)| x.eq_ignore_ascii_case(y)).count();
    let (longest, a, b) = (a.len().max(b.len()), &a[same..], &b[same..]);
    let equal_from = |i: usize, j: usize| {
        a.get(i..).zip(b.get(j..)).is_some_and(|(a, b)| a.eq_ignore_ascii_case(b))
    };
    let is_swap = equal_from(2, 2) && [a[1], a[0]].eq_ignore_ascii_case(&b[..2]);
    let is_one_letter = equal_from(1, 1) || equal_from(0, 1) || equal_from(1, 0);
    equal_from(0, 0) || (is_swap && longest > 2) || (is_one_letter && same > 0 && longest > 4)
}
