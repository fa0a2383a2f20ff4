//! Random tables of operators, against precedence climbing as ANTLR defines it.

use super::tree;
use crate::support::Scratch;
use crate::support::random::Random;

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Left,
    Right,
    Prefix,
    Suffix,
}

/// The first binds tightest. Each has the letter of its index as its token.
struct Table(Vec<Form>);

fn letter(index: usize) -> char {
    (b'a' + index as u8) as char
}

impl Table {
    /// If the operators' tokens can also follow an expression, none of them gets a precedence.
    fn grammar(&self, can_follow: bool) -> String {
        let alternatives = self.0.iter().enumerate().map(|(index, form)| match form {
            Form::Left => format!("e '{}' e | ", letter(index)),
            Form::Right => format!("<assoc=right> e '{}' e | ", letter(index)),
            Form::Prefix => format!("'{}' e | ", letter(index)),
            Form::Suffix => format!("e '{}' | ", letter(index)),
        });
        let letters = String::from_iter((0..self.0.len()).map(|it| format!("'{}' | ", letter(it))));
        let other = if can_follow { format!("| '!' e ({letters} '!')") } else { String::new() };
        format!(
            "grammar G; s : (e ';' {other})* EOF ; e : {} '1' ;",
            String::from_iter(alternatives)
        )
    }

    fn sentence(&self, random: &mut Random) -> String {
        let (mut text, mut needs_operand) = (String::new(), true);
        for _ in 0..8 {
            let index = random.below(self.0.len());
            if needs_operand && self.0[index] != Form::Prefix {
                text.push('1');
                needs_operand = false;
            }
            if needs_operand == (self.0[index] == Form::Prefix) {
                text.push(letter(index));
                needs_operand = self.0[index] != Form::Suffix;
            }
        }
        text + if needs_operand { "1;" } else { ";" }
    }

    /// Reads an expression with the operators before `limit`.
    fn climb(&self, text: &mut &[u8], limit: usize) -> String {
        let first = *text.split_off_first().unwrap();
        let mut left = match first {
            b'1' => "(e 1)".into(),
            _ => format!("(e {} {})", first as char, self.climb(text, (first - b'a').into())),
        };
        while let Some(index) = text[0].checked_sub(b'a').map(usize::from).filter(|&it| it < limit)
        {
            *text = &text[1..];
            let right = match self.0[index] {
                Form::Left => format!(" {}", self.climb(text, index)),
                Form::Right => format!(" {}", self.climb(text, index + 1)),
                _ => String::new(),
            };
            left = format!("(e {left} {}{right})", letter(index));
        }
        left
    }
}

#[test]
fn operators_group_as_precedence_climbing_groups_them() {
    let (scratch, mut random) = (Scratch::new(), Random::new(1));
    for round in 0..24 {
        let forms = [Form::Left, Form::Right, Form::Prefix, Form::Suffix];
        let table = Table((0..6).map(|_| forms[random.below(forms.len())]).collect());
        let grammar = table.grammar(round % 2 == 1);
        scratch.write("G.g4", &grammar).lrgen(&["import", "G.g4"]).ok();
        let sentences = Vec::from_iter((0..30).map(|_| table.sentence(&mut random)));
        let trees = sentences.iter().map(|it| table.climb(&mut it.as_bytes(), usize::MAX) + " ;");
        let expected = format!("(s {})", Vec::from_iter(trees).join(" "));
        assert_eq!(tree(&scratch, "G.y", &sentences.concat()), expected, "{grammar}");
    }
}
