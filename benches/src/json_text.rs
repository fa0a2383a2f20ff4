//! JSON tokens spelled as text: short keys, prose with a few escapes, and everyday numbers.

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

/// `words` are the tokens of grammars/json.y. An indented text has one member or element a line.
pub fn spell(words: &[String], is_indented: bool, random: &mut Random) -> String {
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
