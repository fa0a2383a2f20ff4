/// Sums a value up and frees it, in one walk, as `digest` in json.y does.
fn digest(value: Json) -> u64 {
    use runner::mix;
    let text = |text: &str| mix(text.len() as u64, text.bytes().last().unwrap_or(0).into());
    match value {
        Json::Null => 1,
        Json::Bool(truth) => 2 + u64::from(truth),
        Json::Number(number) => number.to_bits(),
        Json::String(string) => text(&string),
        Json::Array(items) => items.into_iter().fold(4, |sum, item| mix(sum, digest(item))),
        Json::Object(members) => {
            members.into_iter().fold(5, |sum, (key, item)| mix(mix(sum, text(&key)), digest(item)))
        }
    }
}
