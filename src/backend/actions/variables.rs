//! What an action's `$` and `@` are called in its function, and so in rustc's messages.

use crate::grammar::{Action, GENERICS, REPORTS};
use crate::support::collect::CollectVec;
use crate::support::sort::IndirectSort;

/// `$left` is `yy_left` and `@left` is `yyloc_left`. Without a label, `$2` is `yy_2`.
pub struct Variables {
    /// By position, in order.
    labels: Vec<(i32, String)>,
}

impl Variables {
    pub const NUMBERED: Self = Self { labels: Vec::new() };

    pub fn of(action: &Action) -> Self {
        let spell = |name: &str| name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        let mut labels = action.names.iter().map(|(at, name)| (*at, spell(name))).collect_vec();
        // The function may have these parameters too.
        labels.retain(|(_, name)| ![REPORTS, GENERICS].contains(&&*format!("yy_{name}")));
        // If two labels such as `a.b` and `a-b` would give the same name, all variables are named
        // by position.
        let mut sorted = labels.iter().map(|label| &label.1).collect_vec();
        sorted.sort_indirectly();
        let is_number = |name: &&String| name.starts_with("minus_");
        if sorted.windows(2).any(|pair| pair[0] == pair[1]) || sorted.iter().any(is_number) {
            labels.clear();
        }
        Self { labels }
    }

    pub fn value(&self, position: i32) -> String {
        self.name("yy", position)
    }

    pub fn span(&self, position: i32) -> String {
        self.name("yyloc", position)
    }

    fn name(&self, prefix: &str, position: i32) -> String {
        match self.labels.binary_search_by_key(&position, |label| label.0) {
            Ok(index) => format!("{prefix}_{}", self.labels[index].1),
            Err(_) if position < 0 => format!("{prefix}_minus_{}", position.unsigned_abs()),
            Err(_) => format!("{prefix}_{position}"),
        }
    }
}
