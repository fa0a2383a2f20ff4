//! Cuts the client's bytes into messages: headers, an empty line, and as many bytes of JSON as
//! `Content-Length` says.
//!
//! `lsp_server` has such a reader, but it allocates whatever length a header claims, and it cannot
//! find the next header after a wrong length.

use super::buffer;
use lsp_server::{ErrorCode, Message};
use serde_json::Value;
use std::io::{BufRead, Read};

/// The largest file that gen reads fits, even if JSON escapes each of its bytes.
const MAX_MESSAGE_BYTES: u64 = 128 << 20;
const LENGTH: &str = "content-length:";

/// What came in place of a message.
#[derive(Debug)]
pub struct Malformed {
    /// The message's id, or null if it had no usable one.
    pub id: Value,
    pub code: ErrorCode,
    pub why: String,
}

/// `None` at the end of the input. After an error, reading may go on.
pub fn read(input: &mut impl BufRead) -> Option<Result<Message, Malformed>> {
    let mut length = None;
    let length = loop {
        let mut line = Vec::new();
        input.take(MAX_MESSAGE_BYTES).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // No line end follows a message, so the rest of a bad one may stand on the same line as the
        // next header.
        if let Some((_, value)) = line.rsplit_once(LENGTH) {
            length = value.trim().parse::<u64>().ok().filter(|&bytes| bytes <= MAX_MESSAGE_BYTES);
        } else if line.trim().is_empty() {
            break length;
        }
    };
    let Some(length) = length else {
        return Some(Err(no_json("a message has no usable length".into())));
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok().filter(|&read| read as u64 == length)?;
    let json = serde_json::from_slice(&body).or_else(|_| serde_json::from_str(&as_unicode(&body)));
    Some(json.map_err(|why| no_json(why.to_string())).and_then(message))
}

fn no_json(why: String) -> Malformed {
    Malformed { id: Value::Null, code: ErrorCode::ParseError, why }
}

fn message(json: Value) -> Result<Message, Malformed> {
    let id = json.get("id").filter(|id| id.is_number() || id.is_string()).cloned();
    let is_response = json.get("result").or(json.get("error")).is_some();
    // `Message` itself would take a faulty request for a notification or a response.
    let message = match (json.get("method"), json.get("id")) {
        (Some(_), Some(_)) => serde_json::from_value(json).map(Message::Request),
        (None, Some(_)) if is_response => serde_json::from_value(json).map(Message::Response),
        _ => serde_json::from_value(json).map(Message::Notification),
    };
    message.map_err(|why| Malformed {
        id: id.filter(|_| !is_response).unwrap_or_default(),
        code: ErrorCode::InvalidRequest,
        why: why.to_string(),
    })
}

/// An editor's text need not be Unicode, and to drop a change to it would put ours out of step. So
/// a byte that is not UTF-8 becomes `?`, which is as long in any encoding, and the escape of a
/// surrogate that lacks its other half becomes a stand-in.
fn as_unicode(body: &[u8]) -> String {
    let mut text = String::new();
    for chunk in body.utf8_chunks() {
        text.extend([chunk.valid(), &"?".repeat(chunk.invalid().len())]);
    }
    let escape = |text: &str| u16::from_str_radix(text.strip_prefix(r"\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::new(), &*text);
    while let Some(at) = rest.find('\\') {
        mended += &rest[..at];
        rest = &rest[at..];
        let kept = match (escape(rest), rest.get(6..).and_then(escape)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => 12,
            (Some(half @ 0xD800..0xE000), _) => {
                mended.push(buffer::stand_in(half));
                rest = &rest[6..];
                0
            }
            _ if rest.starts_with(r"\\") => 2,
            _ => 1,
        };
        mended += &rest[..kept];
        rest = &rest[kept..];
    }
    mended + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_length_costs_only_its_own_message() {
        let body = r#"{"jsonrpc":"2.0","method":"exit"}"#;
        for length in ["18446744073709551615", "99999999999999", "-1", "", "5", "0"] {
            let text = format!(
                "Content-Length: {length}\r\n\r\n{body}Content-Length: {}\r\n\r\n{body}",
                body.len()
            );
            let mut input = text.as_bytes();
            assert!(matches!(read(&mut input), Some(Err(_))));
            assert!(matches!(read(&mut input), Some(Ok(Message::Notification(_)))), "{length}");
            assert!(read(&mut input).is_none());
        }
    }

    #[test]
    fn null_is_no_end_of_the_input() {
        assert!(matches!(read(&mut &b"Content-Length: 4\r\n\r\nnull"[..]), Some(Err(_))));
    }

    #[test]
    fn only_what_is_not_unicode_is_changed() {
        let body = [br"\\ud83d \ud83d\ude00 \ud83d\n \u00e9 \ude00 ", &b"\xe9"[..]].concat();
        let [high, low] = [0xD83D, 0xDE00].map(buffer::stand_in);
        assert_eq!(as_unicode(&body), format!(r"\\ud83d \ud83d\ude00 {high}\n \u00e9 {low} ?"));
    }
}
