//! Markdown tables, printed a row at a time, and the cells that go in them.

/// The ratio that a measure should reach.
#[derive(Clone, Copy)]
pub enum Goal {
    AtLeast(f64),
    AtMost(f64),
    None,
}

pub fn heading(title: &str, note: &str, columns: &[&str]) {
    println!("\n## {title}\n\n{note}\n\n| {} |", columns.join(" | "));
    println!("|{}", "---|".repeat(columns.len()));
}

pub fn row(cells: impl IntoIterator<Item = String>) {
    println!("| {} |", Vec::from_iter(cells).join(" | "));
}

/// A figure to three digits, or a dash for one that was not measured.
pub fn figure(value: impl Into<Option<f64>>) -> String {
    let Some(value) = value.into() else { return "–".into() };
    let decimals = (2.0 - value.log10().floor()).clamp(0.0, 4.0) as usize;
    format!("{value:.decimals$}")
}

/// `above / below`, with the goal and whether it is met.
pub fn ratio(above: impl Into<Option<f64>>, below: impl Into<Option<f64>>, goal: Goal) -> String {
    let ratio = above.into().zip(below.into()).map(|(above, below)| above / below);
    let (sign, bound, is_met) = match (ratio, goal) {
        (Some(ratio), Goal::AtLeast(bound)) => ('≥', bound, ratio >= bound),
        (Some(ratio), Goal::AtMost(bound)) => ('≤', bound, ratio <= bound),
        _ => return figure(ratio),
    };
    format!("{} ({sign} {bound}: {})", figure(ratio), if is_met { "met" } else { "**missed**" })
}
