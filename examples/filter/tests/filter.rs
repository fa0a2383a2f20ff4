use std::io::Write;
use std::process::{Command, Stdio};

#[test]
fn text_is_set_and_code_is_left_alone() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_filter"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let text = "* Résumé, pages 3-7 -- or so...  \n2 * `overlong 3-7...`\n";
    child.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let [set, note] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(set, "• Résumé, pages 3–7—or so…\n2 * `overlong 3-7...`\n");
    assert_eq!(note, "the longest word has 6 letters\n");
}
