use std::io::Write;
use std::process::{Command, Stdio};

/// What the script prints, and its error.
fn run(script: &str) -> [String; 2] {
    let mut command = Command::new(env!("CARGO_BIN_EXE_interpolation"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(script.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap())
}

#[test]
fn strings_and_comments_nest() {
    let script = r#"
        let n = 2; /* a /* nested */ comment with a " in it */
        print "$${n + 1} for ${"the ${ /* } */ n}nd"} /* kept */ \${n}";
    "#;
    assert_eq!(run(script), ["$3 for the 2nd /* kept */ ${n}\n", ""]);
}

#[test]
fn what_is_left_open_is_named() {
    assert!(run("/* /* */")[1].contains("a comment is not closed"));
    assert!(run(r#"print "a ${"b"}"#)[1].contains("a string is not closed"));
    assert!(run(r#"print "\q";"#)[1].contains(r"unknown escape \q"));
}
