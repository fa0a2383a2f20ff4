//! Decides whether a word is a misspelt keyword, or one piece of punctuation a typo for another.

/// No keyword is longer, so longer words need not be compared.
const LONGEST: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    /// The likeness is unlikely to be a coincidence: `selcet` and `select`, `fi` and `if`, `=` and
    /// `==`.
    Strong,
    /// The likeness may be a coincidence: `i` and `in`, `wile` and `with`.
    Weak,
}

/// How alike the two are, and the number of letters that are wrong, missing, spare or swapped.
/// Case does not count.
pub fn likeness(written: &[u8], meant: &[u8]) -> Option<(Likeness, u32)> {
    let (short, long) = (written.len().min(meant.len()), written.len().max(meant.len()));
    let is_word = |text: &[u8]| text.iter().any(u8::is_ascii_alphabetic);
    if short == 0 || long - short > 2 || long > LONGEST || is_word(written) != is_word(meant) {
        return None;
    }
    // Each edit takes away at most one letter and brings at most one. This rules most pairs out quickly.
    let letters = |text: &[u8]| text.iter().fold(0u32, |set, byte| set | 1 << (byte % 32));
    let (own, other) = (letters(written), letters(meant));
    if (own & !other).count_ones().max((other & !own).count_ones()) > 2 {
        return None;
    }
    let has_same_letters =
        || short == long && written.iter().all(|it| meant.contains(&it.to_ascii_lowercase()));
    let is_doubled = || written.iter().chain(meant).all(|it| it.eq_ignore_ascii_case(&meant[0]));
    let distance = distance(written, meant);
    let likeness = match distance {
        0 if written == meant => return None,
        0 => Likeness::Strong,
        1 if !is_word(meant) && (is_doubled() || has_same_letters()) => Likeness::Strong,
        1 if is_word(meant) && (meant.len() >= 3 || has_same_letters()) => Likeness::Strong,
        2 if meant.len() >= 7 => Likeness::Strong,
        1 if long > 1 => Likeness::Weak,
        2 if short >= 4 => Likeness::Weak,
        _ => return None,
    };
    Some((likeness, distance))
}

/// The optimal string alignment distance, in which a swap of two neighbours counts as one edit.
fn distance(one: &[u8], other: &[u8]) -> u32 {
    let is_same = |row: usize, column: usize| one[row - 1].eq_ignore_ascii_case(&other[column - 1]);
    // Only the last three rows of the table are kept.
    let mut rows = [[0; LONGEST + 1]; 3];
    for row in 0..=one.len() {
        let [this, last, before_last] = [row % 3, (row + 2) % 3, (row + 1) % 3];
        for column in 0..=other.len() {
            rows[this][column] = if row == 0 || column == 0 {
                (row + column) as u32
            } else {
                let kept = rows[last][column - 1] + u32::from(!is_same(row, column));
                let is_swap =
                    row > 1 && column > 1 && is_same(row, column - 1) && is_same(row - 1, column);
                let swapped = if is_swap { rows[before_last][column - 2] + 1 } else { kept };
                kept.min(swapped).min(rows[last][column] + 1).min(rows[this][column - 1] + 1)
            };
        }
    }
    rows[one.len() % 3][other.len()]
}

#[cfg(test)]
mod tests {
    use super::{Likeness, likeness};

    #[test]
    fn words_of_two_letters_are_alike_only_by_a_swap() {
        let of = |a: &str, b: &str| likeness(a.as_bytes(), b.as_bytes()).map(|it| it.0);
        for (written, meant) in
            [("SELCET", "select"), ("fi", "if"), ("it", "int"), ("=", "=="), ("true", "True")]
        {
            assert_eq!(of(written, meant), Some(Likeness::Strong), "{written}");
        }
        for (written, meant) in [("i", "in"), ("wile", "with"), ("<", "<="), ("iff", "if")] {
            assert_eq!(of(written, meant), Some(Likeness::Weak), "{written}");
        }
        for (written, meant) in [("x", "if"), ("<", ">"), ("self", "for"), ("if", "if"), ("a", "+")]
        {
            assert_eq!(of(written, meant), None, "{written}");
        }
    }
}
