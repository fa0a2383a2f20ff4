use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

#[test]
fn answers_each_line_before_the_next_and_survives_bad_ones() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_calc"));
    let (reader, writer) = std::io::pipe().unwrap();
    command.stdin(Stdio::piped()).stdout(writer.try_clone().unwrap()).stderr(writer);
    let mut child = command.spawn().unwrap();
    let mut answers = BufReader::new(reader).lines();
    for (line, answer) in [
        ("let r = 1 + 2", "3"),
        ("1 + * 2", "column 5: expected an expression, found '*'"),
        ("2 * (r + 1", "column 11: expected ')' to close the '(' at 1:5, found end of line"),
        ("2 $ 3", "column 3: unexpected character '$'"),
        ("1 + q", "column 5: unknown name `q`"),
        ("-r ^ 2", "-9"),
    ] {
        writeln!(child.stdin.as_mut().unwrap(), "{line}").unwrap();
        let got = answers.next().unwrap().unwrap();
        assert!(got.starts_with(answer), "{line}: {got}");
    }
    assert!(child.wait().unwrap().success());
}
