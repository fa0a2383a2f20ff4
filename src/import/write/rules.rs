//! The rules of the `.y` file.

use super::{Writer, comment_lines, inline_comments};
use crate::import::names::ascii;
use crate::import::syntax::{Alternative, Count, Element, Kind, Repeat, Rule};

/// A group that is wider than this goes on in the next line.
const WIDEST_GROUP: usize = 90;

impl Writer<'_> {
    pub(super) fn rules(&self) -> String {
        let mut text = String::new();
        for rule in self.grammar.parser.rules.values() {
            text += &self.rule(rule);
        }
        if let Some(name) = &self.lazy_list {
            text += "\n// As few as the rest of the input allows, since the earlier alternative wins.\n";
            text += &format!("%rule {name}(X): %empty | X {name}(X) ;\n");
        }
        text + &comment_lines(&self.grammar.parser.foot)
    }

    fn rule(&self, rule: &Rule) -> String {
        let mut text = format!("\n{}", comment_lines(&rule.comments.before));
        text += &self.names.symbol(&rule.name.text);
        text += "\n";
        for (index, alternative) in rule.alternatives.iter().enumerate() {
            for comment in &alternative.comments.before {
                text += &format!("    {}\n", comment.text);
            }
            text += if index == 0 { "    : " } else { "    | " };
            text += &self.elements(alternative);
            if let Some(label) = &alternative.label {
                text += &format!(" %as {}", self.names.variant(&rule.name.text, &label.text));
            }
            text += inline_comments(&alternative.comments.after).trim_end();
            text += "\n";
        }
        text + "    ;" + inline_comments(&rule.comments.after).trim_end() + "\n"
    }

    fn elements(&self, alternative: &Alternative) -> String {
        let mut words = Vec::from_iter(alternative.elements.iter().map(|it| self.element(it)));
        if words.is_empty() {
            words.push("%empty".into());
        }
        words.extend(alternative.precedence.map(|it| format!("%prec {}", self.level_names[&it])));
        words.join(" ")
    }

    fn element(&self, element: &Element) -> String {
        let text = match &element.kind {
            Kind::Name(name) => self.names.symbol(name),
            Kind::Literal(text) => self.literal(text),
            Kind::Group(alternatives) => self.group(alternatives),
            Kind::Repeat(inner, repeat) => self.repeat(&self.element(inner), *repeat),
            Kind::Set(_) | Kind::Any | Kind::Not(_) => unreachable!("refused or written out"),
        };
        let label = element.label.as_ref().map(|label| format!("[{}]", ascii(&label.text)));
        inline_comments(&element.comments) + &text + &label.unwrap_or_default()
    }

    fn repeat(&self, item: &str, Repeat { count, is_lazy }: Repeat) -> String {
        match (self.lazy_list.as_ref(), count) {
            (_, Count::Optional) if is_lazy => format!("(%empty | {item})"),
            (Some(list), Count::Any) if is_lazy => format!("{list}({item})"),
            (Some(list), Count::AtLeastOne) if is_lazy => format!("({item} {list}({item}))"),
            _ => format!("{item}{}", count.mark()),
        }
    }

    /// The formatter keeps a line end before a `|`, so a wide group gets its line ends here.
    fn group(&self, alternatives: &[Alternative]) -> String {
        let (mut text, mut width) = (String::from("("), 0);
        for (index, alternative) in alternatives.iter().enumerate() {
            let own = self.elements(alternative) + &inline_comments(&alternative.comments.after);
            text += &inline_comments(&alternative.comments.before);
            width += own.len() + " | ".len();
            if index > 0 && width > WIDEST_GROUP && !text.ends_with('\n') {
                text += "\n";
                width = own.len() + " | ".len();
            }
            text += if index > 0 { " | " } else { "" };
            text += &own;
        }
        text + ")"
    }
}
