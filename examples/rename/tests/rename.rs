use std::process::Command;

/// The output, if the run succeeds, and the messages.
fn rename(text: &str, place: &str, name: &str) -> (Option<String>, String) {
    let test = std::thread::current().name().unwrap().to_owned();
    let path = format!("{}/{test}.lua", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, text).unwrap();
    let run =
        Command::new(env!("CARGO_BIN_EXE_rename")).args([&path, place, name]).output().unwrap();
    let output = run.status.success().then(|| String::from_utf8(run.stdout).unwrap());
    (output, String::from_utf8(run.stderr).unwrap())
}

/// Each `@` is an `x` that is to become `count`. The first is the one pointed at.
#[track_caller]
fn renames(pattern: &str) -> String {
    let before = pattern[..pattern.find('@').unwrap()].trim_start_matches('\u{feff}');
    let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
    let place = format!("{}:{column}", before.matches('\n').count() + 1);
    let (output, messages) = rename(&pattern.replace('@', "x"), &place, "count");
    assert_eq!(output, Some(pattern.replace('@', "count")), "{messages}");
    messages
}

#[test]
fn follows_the_scopes_and_keeps_all_else() {
    for pattern in [
        "\u{feff}local @ = x  -- x\r\nprint(@, 'x', t.x, { x = @ }, --[==[ x ]==] t:x())\n\n",
        "local @\ndo local x = @; f(x) end\nfor x = @, @ do f(x) end\ngoto x ::x:: return @",
        "local function @(a) return @(a), function(b, x, ...) return x end end @()",
        "repeat local @ = x until @ f(x)",
        "for k, @ in pairs(x) do f(@) end f(x)",
        "function @.x:x() end local x = @ f(x)",
    ] {
        assert_eq!(renames(pattern), "");
    }
}

#[test]
fn works_on_a_broken_file() {
    let messages = renames("local @ = (1 + 2 -- é\nif @ $ then\n  print(@,)\nelse local x; f(x)\n");
    assert!(messages.starts_with("error: expected ')' to close"), "{messages}");
}

#[test]
fn refuses_what_would_change_the_program() {
    for (text, place, name, why) in [
        ("local x, y\nf(x)", "1:7", "y", "would mean another variable"),
        ("local x\nprint(x)", "1:7", "print", "would mean another variable"),
        ("function t:f() return self end", "1:23", "this", "no declaration"),
        ("local x", "1:7", "end", "no name"),
        ("f(t.x) -- x", "1:5", "y", "no variable"),
        ("f(t.x) -- x", "1:11", "y", "no variable"),
    ] {
        let (output, messages) = rename(text, place, name);
        assert!(output.is_none() && messages.contains(why), "{text}: {messages}");
    }
}
