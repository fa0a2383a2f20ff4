//! Cuts the client's bytes into messages: headers, an empty line, and as many bytes of JSON as
//! `Content-Length` says.
//!
//! `lsp_server` has such a reader, but it allocates whatever length a header claims, and after one
//! wrong length it takes no later header for one.

use lsp_server::Message;
use std::io::{self, BufRead, Read};

/// The largest file that gen reads fits, even if JSON escapes each of its bytes.
const MAX_MESSAGE_BYTES: u64 = 128 << 20;
const LENGTH: &str = "content-length:";

/// `None` at the end of the input. After an error of the kind `InvalidData`, reading may go on.
pub fn read(input: &mut impl BufRead) -> io::Result<Option<Message>> {
    let invalid = |why: String| io::Error::new(io::ErrorKind::InvalidData, why);
    let mut length = None;
    let length = loop {
        let mut line = Vec::new();
        if input.take(MAX_MESSAGE_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // A message ends in no line end, so what is left of a bad one stands before the next header.
        if let Some((_, value)) = line.rsplit_once(LENGTH) {
            length = value.trim().parse::<u64>().ok().filter(|&bytes| bytes <= MAX_MESSAGE_BYTES);
        } else if line.trim().is_empty() {
            break length.ok_or_else(|| invalid("a message has no usable length".into()))?;
        }
    };
    let mut body = Vec::new();
    if (input.take(length).read_to_end(&mut body)? as u64) < length {
        return Ok(None);
    }
    let message = serde_json::from_slice(&body);
    message.map(Some).map_err(|why| invalid(format!("a malformed message: {why}")))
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
            assert_eq!(read(&mut input).unwrap_err().kind(), io::ErrorKind::InvalidData);
            assert!(matches!(read(&mut input), Ok(Some(Message::Notification(_)))), "{length}");
            assert!(matches!(read(&mut input), Ok(None)));
        }
    }

    #[test]
    fn null_is_no_end_of_the_input() {
        assert!(read(&mut &b"Content-Length: 4\r\n\r\nnull"[..]).is_err());
    }
}
