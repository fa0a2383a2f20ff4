//! How two records differ, as a unified diff of bounded length.

use similar::TextDiff;
use std::io::{self, Write};

const CONTEXT: usize = 3;
const MAX_SHOWN: usize = 60;

/// The comparison is quadratic at worst, so it takes only so many lines from the first difference on.
const MAX_COMPARED: usize = 2000;

pub fn write(old: &str, new: &str, out: &mut dyn Write) -> io::Result<()> {
    let same = old.lines().zip(new.lines()).take_while(|(old, new)| old == new).count();
    let skipped = same.saturating_sub(CONTEXT);
    let [old, new] = [old, new].map(|text| Vec::from_iter(text.lines().skip(skipped)));
    let [old_part, new_part] = [&old, &new].map(|lines| &lines[..lines.len().min(MAX_COMPARED)]);
    let diff = TextDiff::from_slices(old_part, new_part);
    let mut lines = Vec::new();
    for hunk in diff.grouped_ops(CONTEXT) {
        // Near the place where the two parts are cut off they differ only because of the cut, so
        // late hunks are left out.
        if hunk[0].old_range().start.max(hunk[0].new_range().start) > MAX_COMPARED / 2 {
            break;
        }
        lines.push(format!("@@ line {}", skipped + hunk[0].old_range().start + 1));
        let changes = hunk.iter().flat_map(|operation| diff.iter_changes(operation));
        lines.extend(changes.map(|change| format!("{} {}", change.tag(), change.value())));
    }
    for line in lines.iter().take(MAX_SHOWN) {
        writeln!(out, "  {}", line.trim_end())?;
    }
    if lines.len() > MAX_SHOWN {
        writeln!(out, "  … and more")?;
    } else if old.len().max(new.len()) > MAX_COMPARED / 2 {
        writeln!(out, "  … and perhaps more")?;
    }
    writeln!(out)
}
