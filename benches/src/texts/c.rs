//! A C program: commented functions of declarations, calls, tests and loops.

use crate::random::Random;

const BYTES: usize = 4_000_000;

#[rustfmt::skip]
const WORDS: [&str; 40] = [
    "id", "name", "value", "count", "index", "buffer", "length", "state", "next", "node", "data",
    "size", "type", "flags", "result", "error", "offset", "table", "key", "user", "created", "text",
    "status", "format", "width", "context", "item", "list", "parent", "line", "source", "target",
    "entry", "cache", "do_work", "interval", "double_click", "url", "i", "p",
];

/// It ends in the zero byte that contestants expect.
pub fn program() -> String {
    let (mut random, mut text) = (Random::default(), String::new());
    while text.len() < BYTES {
        text += &function(&mut random);
    }
    text + "\0"
}

fn function(random: &mut Random) -> String {
    let (comment, name) = (words(random, 14, " "), words(random, 3, "_"));
    let (first, second) = (declaration(random), declaration(random));
    format!("/* {comment}. */\nstatic int {name}({first}, {second})\n{}\n\n", block(random, 0))
}

fn declaration(random: &mut Random) -> String {
    let types =
        ["int ", "const char *", "unsigned long ", "double ", "struct node *", "size_t ", "void *"];
    format!("{}{}", random.pick(&types), words(random, 2, "_"))
}

fn block(random: &mut Random, depth: usize) -> String {
    let indent = "    ".repeat(depth);
    let statement = |random: &mut Random| {
        let (name, value) = (words(random, 2, "_"), expression(random, 2));
        let statement = match random.below(if depth < 3 { 14 } else { 10 }) {
            0..3 => format!("{name} {} {value};", random.pick(&["=", "=", "=", "+=", "|="])),
            3..5 => format!("{} = {value};", declaration(random)),
            5..7 => format!("{name}({value});"),
            7 => format!("return {value};"),
            8 => random.pick(&["break;", "continue;", "goto done;"]).to_string(),
            9 => format!("// {}", words(random, 10, " ")),
            10 | 11 => format!("if ({value}) {}", block(random, depth + 1)),
            12 => format!("while ({value}) {}", block(random, depth + 1)),
            _ => format!("for (int i = 0; i < {name}; i++) {}", block(random, depth + 1)),
        };
        format!("{indent}    {statement}\n")
    };
    format!("{{\n{}{indent}}}", String::from_iter((0..=random.below(6)).map(|_| statement(random))))
}

fn expression(random: &mut Random, depth: usize) -> String {
    let name = words(random, 2, "_");
    match random.below(if depth == 0 { 10 } else { 20 }) {
        0..4 => name,
        4 | 5 => format!("{name}->{}", random.pick(&WORDS)),
        6 | 7 => integer(random).to_string(),
        8 => random.pick(&["'\\n'", "'a'", "0xff", "1.5e3", "sizeof(int)"]).to_string(),
        9 => format!("\"{}\\n\"", words(random, 5, " ")),
        10 => format!("{name}[{}]", expression(random, depth - 1)),
        11..14 => format!("{name}({}, {})", expression(random, depth - 1), expression(random, 0)),
        _ => {
            let operator =
                random.pick(&["+", "-", "*", "==", "!=", "<", ">=", "&&", "||", "&", "<<"]);
            format!(
                "{} {operator} {}",
                expression(random, depth - 1),
                expression(random, depth - 1)
            )
        }
    }
}

fn words(random: &mut Random, most: usize, separator: &str) -> String {
    Vec::from_iter((0..=random.below(most)).map(|_| random.pick(&WORDS))).join(separator)
}

fn integer(random: &mut Random) -> usize {
    let bound = random.pick(&[2, 10, 100, 10_000, 1_000_000_000]);
    random.below(bound)
}
