//! Code as lines, indented by nesting.

pub type Lines = Vec<String>;

/// What is left of a line at the usual indentation.
const WIDTH: usize = 84;

/// `body`, indented, between two lines.
pub fn block(open: &str, body: Lines, close: &str) -> Lines {
    let mut lines = vec![open.to_owned()];
    lines.extend(body.iter().map(|line| indented(line)));
    lines.push(close.into());
    lines
}

/// The words on as few lines as fit a screen.
pub fn wrapped(words: impl Iterator<Item = String>) -> Lines {
    let mut lines = Lines::new();
    for word in words {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < WIDTH => line.extend([" ", &word]),
            _ => lines.push(word),
        }
    }
    lines
}

/// A statement, with the handling of an action's error on a line of its own if it is long.
pub fn statement(text: String) -> Lines {
    match text.find(".map_err(").filter(|_| text.len() > WIDTH) {
        Some(at) => vec![text[..at].into(), indented(&text[at..])],
        None => vec![text],
    }
}

/// The items of an `impl`, with blank lines between them, for a hole that is indented once.
pub fn paragraphs(items: Vec<Lines>) -> String {
    let lines = items.join(&String::new());
    Vec::from_iter(lines.iter().map(|line| indented(line))).join("\n").trim_start().into()
}

fn indented(line: &str) -> String {
    if line.is_empty() { String::new() } else { format!("    {line}") }
}
