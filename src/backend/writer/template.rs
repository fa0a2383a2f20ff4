//! Templates: Rust with `«holes»`.

use super::{Mark, Part, Rust};

/// Fills a template. An argument is `hole = value`, or just a variable with the hole's name.
///
/// - The later lines of what fills a hole are indented as the hole's line is.
/// - A line that its holes leave blank is dropped.
/// - A template that begins with a line end is a block: that line end goes, and so does the
///   indentation of the first line, from every line.
/// - What is filled in is not searched again, so users' text stays as it is.
macro_rules! rust {
    (@value $hole:ident) => { $hole };
    (@value $hole:ident $value:expr) => { $value };
    ($template:expr $(, $hole:ident $(= $value:expr)?)* $(,)?) => {
        $crate::backend::writer::Rust::fill(
            $template,
            &[$((stringify!($hole), &rust!(@value $hole $($value)?))),*],
        )
    };
}
pub(crate) use rust;

impl Rust {
    /// The function behind [`rust!`].
    pub fn fill(template: &str, holes: &[(&str, &dyn Part)]) -> Self {
        let (template, margin) = match template.strip_prefix('\n') {
            Some(block) => (block, leading_blanks(block)),
            None => (template, 0),
        };
        let mut code = Self { text: String::with_capacity(template.len()), marks: Vec::new() };
        let mut rest = template;
        while !rest.is_empty() {
            rest = code.fill_line(&rest[leading_blanks(rest).min(margin)..], holes);
        }
        // Whoever uses the code says what comes after it.
        let last_mark = code.marks.last().map_or(0, |&(at, mark)| match mark {
            Mark::Quote(len, _) | Mark::StandIn(len, _) => at + len,
            Mark::Indent(_) | Mark::Dedent(_) | Mark::LineNumber(_) => at,
        });
        while code.text.len() > last_mark && code.text.ends_with('\n') {
            code.text.pop();
        }
        code
    }

    /// Adds the first line of `template`, and returns the others.
    fn fill_line<'a>(&mut self, template: &'a str, holes: &[(&str, &dyn Part)]) -> &'a str {
        let (start, marks) = (self.text.len(), self.marks.len());
        let (indent, bytes) = (leading_blanks(template), template.as_bytes());
        let (mut copied, mut at, mut has_hole) = (0, 0, false);
        // Build scripts run this unoptimised, where a loop over bytes beats a search for a pattern.
        while at < bytes.len() && bytes[at] != b'\n' {
            if bytes[at] != OPEN.as_bytes()[0] || !template[at..].starts_with(OPEN) {
                at += 1;
                continue;
            }
            self.text.push_str(&template[copied..at]);
            let name_start = at + OPEN.len();
            at = name_start;
            while bytes[at].is_ascii() {
                at += 1;
            }
            self.fill_hole(&template[name_start..at], holes, indent);
            at += CLOSE.len();
            (copied, has_hole) = (at, true);
        }
        let end = bytes.len().min(at + 1);
        self.text.push_str(&template[copied..end]);
        if has_hole && self.text[start..].trim_ascii_start().is_empty() {
            self.text.truncate(start);
            self.marks.truncate(marks);
        }
        &template[end..]
    }

    fn fill_hole(&mut self, name: &str, holes: &[(&str, &dyn Part)], indent: usize) {
        let Some(&(_, part)) = holes.iter().find(|hole| hole.0 == name) else {
            panic!("nothing fills the hole «{name}»");
        };
        if indent == 0 {
            return part.add_to(self);
        }
        self.marks.push((self.text.len(), Mark::Indent(indent)));
        part.add_to(self);
        self.marks.push((self.text.len(), Mark::Dedent(indent)));
    }
}

const OPEN: &str = "«";
const CLOSE: &str = "»";

fn leading_blanks(text: &str) -> usize {
    let (bytes, mut count) = (text.as_bytes(), 0);
    while count < bytes.len() && bytes[count] == b' ' {
        count += 1;
    }
    count
}
