//! JSON tokens spelled as text: short keys, prose with a few escapes, and everyday numbers.

use crate::grammar::Grammar;
use crate::random::Random;

#[rustfmt::skip]
const KEYS: [&str; 16] = [
    "id", "name", "type", "url", "created_at", "description", "status", "count", "tags", "user",
    "email", "price", "coordinates", "is_active", "profile_image_url", "lang",
];

#[rustfmt::skip]
const WORDS: [&str; 20] = [
    "the", "a", "of", "order", "shipped", "pending", "customer", "north", "street", "update",
    "release", "2024-03-09T12:41:07Z", "https://example.com/items", "x86_64", "blue", "and",
    "warehouse", "ok", "Zürich", "東京",
];

const ESCAPES: [&str; 4] = [r"\n", r#"\""#, r"\u00e9", r"\\"];

/// Spells sentences of grammars/json.y, with a zero byte after each. An indented text has one
/// member or element a line.
pub fn spell(grammar: &Grammar, sentences: &[Vec<u16>], is_indented: bool) -> String {
    let mut random = Random::default();
    let text = |sentence: &Vec<u16>| {
        let words = Vec::from_iter(sentence.iter().map(|&token| grammar.word(token)));
        value(&words, is_indented, &mut random) + "\0"
    };
    sentences.iter().map(text).collect()
}

/// Objects of about 40 bytes, as a server is sent.
pub fn messages() -> Vec<String> {
    let mut random = Random::default();
    let mut message = || {
        let (id, key, word) = (random.below(100_000), random.pick(&KEYS), random.pick(&WORDS));
        format!(r#"{{"id":{id},"{key}":"{word}","ok":{}}}"#, random.pick(&[true, false]))
    };
    (0..50_000).map(|_| message()).collect()
}

/// A list of points, as in a map, and a zero byte.
pub fn coordinates(points: usize) -> String {
    let mut random = Random::default();
    let mut number = || format!("{}.{}", random.below(180), random.below(1 << 40));
    let points = Vec::from_iter((0..points).map(|_| format!("[-{},{}]", number(), number())));
    format!("[{}]\0", points.join(","))
}

fn value(words: &[String], is_indented: bool, random: &mut Random) -> String {
    let mut text = String::new();
    let mut depth = 0;
    for (index, word) in words.iter().enumerate() {
        let next = words.get(index + 1).map_or("", String::as_str);
        match word.as_str() {
            "STRING" if next == ":" => text += &format!("\"{}\"", random.pick(&KEYS)),
            "STRING" => text += &string(random),
            "NUMBER" => text += &number(random),
            _ => text += &word.to_lowercase(),
        }
        let (opens, closes) = (matches!(word.as_str(), "[" | "{"), matches!(next, "]" | "}"));
        depth = depth + usize::from(opens) - usize::from(closes);
        if is_indented && (opens != closes || word == ",") {
            text += &format!("\n{:1$}", "", 2 * depth);
        } else if is_indented && word == ":" {
            text.push(' ');
        }
    }
    text
}

fn string(random: &mut Random) -> String {
    let count = if random.below(5) == 0 { 4 + random.below(16) } else { 1 + random.below(2) };
    let mut words: Vec<&str> = (0..count).map(|_| random.pick(&WORDS)).collect();
    if random.below(25) == 0 {
        words.insert(random.below(count), random.pick(&ESCAPES));
    }
    format!("\"{}\"", words.join(" "))
}

fn number(random: &mut Random) -> String {
    match random.below(8) {
        0..3 => random.below(100).to_string(),
        3..5 => random.below(1_000_000_000).to_string(),
        5 => format!("{}.{:02}", random.below(1000), random.below(100)),
        _ => format!(
            "{}{}.{:06}",
            random.pick(&["", "-"]),
            random.below(180),
            random.below(1_000_000)
        ),
    }
}
