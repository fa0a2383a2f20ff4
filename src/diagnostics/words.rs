//! Users' words in messages.

use crate::support::collect::CollectVec;

/// The start of `text`, short enough to quote in a sentence.
pub fn excerpt(text: &str) -> String {
    let line = text.lines().next().unwrap_or_default();
    let shown: String = line.chars().take(80).collect();
    if shown.len() < text.len() { shown + "…" } else { shown }
}

/// `1 conflict`, or `2 conflicts`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The candidate that `name` is most likely a typo for, if any is close. Of equally close ones it
/// is the first.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 64;
    if name.len() > LONGEST {
        return None;
    }
    let mut best = None;
    let mut bound = (name.len() + 1) / 3 + 1;
    for candidate in candidates {
        if candidate != name && candidate.len().abs_diff(name.len()) < bound {
            let distance = distance(name.as_bytes(), candidate.as_bytes(), bound);
            if distance < bound {
                (best, bound) = (Some(candidate), distance);
            }
        }
    }
    best
}

/// The edit distance between two words, or `bound` if it is at least that. Case is ignored, and
/// swapping two neighbours is one edit.
fn distance(a: &[u8], b: &[u8], bound: usize) -> usize {
    let mut rows = [vec![0; b.len() + 1], (0..=b.len()).collect_vec(), vec![0; b.len() + 1]];
    for i in 0..a.len() {
        let [older, above, row] = &mut rows;
        row[0] = i + 1;
        for j in 0..b.len() {
            let change = usize::from(!a[i].eq_ignore_ascii_case(&b[j]));
            row[j + 1] = (above[j] + change).min(above[j + 1] + 1).min(row[j] + 1);
            if i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j] {
                row[j + 1] = row[j + 1].min(older[j - 1] + 1);
            }
        }
        if row.iter().all(|&edits| edits >= bound) {
            return bound;
        }
        rows.rotate_left(1);
    }
    rows[1][b.len()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_close_names_are_suggested() {
        let names = ["expr", "exprs", "NUM", "statement", "a"];
        assert_eq!(nearest("epxr", names), Some("expr"));
        assert_eq!(nearest("num", names), Some("NUM"));
        assert_eq!(nearest("statment", names), Some("statement"));
        assert_eq!(nearest("term", names), None);
        assert_eq!(nearest("b", names), None);
    }
}
