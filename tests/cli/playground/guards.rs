//! What the server refuses, and that its files come to no harm.

use super::{SUMS, Server};
use crate::support::Scratch;
use serde_json::{Value, json};
use std::io::{Read, Write};
use std::time::Duration;

fn status_of(server: &Server, path: &str, headers: &str) -> u16 {
    server.send(&format!("GET {path} HTTP/1.1\r\n{headers}\r\nConnection: close\r\n\r\n")).0
}

/// Saves over the version that is on the disk now.
fn save(server: &Server, file: usize, text: &str) -> (u16, Value) {
    let version = &server.ask("files", json!({}))[file]["version"];
    server.post("save", &json!({ "files": [{ "file": file, "version": version, "text": text }] }))
}

#[test]
fn every_path_needs_the_key_which_is_new_each_time() {
    let scratch = Scratch::new();
    let [server, other] = [(); 2].map(|()| Server::start(&scratch, &[]));
    assert!(server.key.len() == 32 && server.key != other.key);
    assert_eq!(status_of(&server, "/KEY/", "Host: HOST"), 200);
    let (foreign, short) = (format!("/{}/", other.key), format!("/{}/", &server.key[..31]));
    for path in ["/", "//", "/main.js", "/report", "/KEY0/", "/x/KEY/", &foreign, &short] {
        assert_eq!(status_of(&server, path, "Host: HOST"), 403, "{path}");
    }
    let keyless = "POST /files HTTP/1.1\r\nHost: HOST\r\nContent-Length: 2\r\n\r\n{}";
    assert_eq!(server.send(keyless).0, 403);
}

#[test]
fn a_foreign_host_or_origin_is_refused_even_with_the_key() {
    let server = Server::start(&Scratch::new(), &[]);
    let port = server.port;
    let own = format!("Host: localhost:{port}\r\nOrigin: http://localhost:{port}");
    assert_eq!(status_of(&server, "/KEY/", &own), 200);
    for headers in [
        &format!("Host: other.invalid:{port}"),
        &format!("Host: localhost.other.invalid:{port}"),
        "Host: 127.0.0.1",
        "Host: HOST\r\nOrigin: http://other.invalid",
        "Host: HOST\r\nOrigin: http://HOST.other.invalid",
        "Host: HOST\r\nOrigin: http://127.0.0.1",
        "Host: HOST\r\nOrigin: null",
    ] {
        assert_eq!(status_of(&server, "/KEY/", headers), 403, "{headers}");
    }
    assert_eq!(status_of(&server, "http://HOST/KEY/", "Host: other.invalid"), 403);
}

#[test]
#[cfg(target_os = "linux")]
fn it_listens_on_the_loopback_address_alone() {
    let server = Server::start(&Scratch::new(), &[]);
    let table = |name| std::fs::read_to_string(format!("/proc/net/{name}")).unwrap_or_default();
    let (sockets, port) = (table("tcp") + &table("tcp6"), format!(":{:04X}", server.port));
    let rows = sockets.lines().map(|line| Vec::from_iter(line.split_whitespace()));
    let listening = rows.filter(|row| row[3] == "0A" && row[1].ends_with(&port)).map(|row| row[1]);
    let loopback = u32::from_ne_bytes([127, 0, 0, 1]);
    assert_eq!(Vec::from_iter(listening), [format!("{loopback:08X}{port}")]);
}

#[test]
fn it_serves_its_page_and_no_file() {
    let scratch = Scratch::new();
    let server = Server::start(scratch.write("g.y", SUMS), &["g.y"]);
    for path in ["/KEY/g.y", "/KEY/../g.y", "/KEY/%2e%2e/g.y", "/KEY/save"] {
        assert_eq!(status_of(&server, path, "Host: HOST"), 404, "{path}");
    }
    let (_, page) = server.send("GET /KEY/ HTTP/1.1\r\nHost: HOST\r\nConnection: close\r\n\r\n");
    assert!(page.contains("script-src 'self';") && page.contains("frame-ancestors 'none'"));
}

#[test]
fn requests_are_bounded_in_size_and_work() {
    let server = Server::start(&Scratch::new(), &[]);
    let post =
        |rest: &str| server.send(&format!("POST /KEY/parse HTTP/1.1\r\nHost: HOST\r\n{rest}")).0;
    // These are refused before any of the body has come.
    assert_eq!(post("Content-Length: 9000000\r\n\r\n"), 413);
    assert_eq!(post("Transfer-Encoding: chunked\r\n\r\n"), 413);
    assert_eq!(post(&format!("Long: {}\r\n\r\n", "x".repeat(9000))), 400);
    assert_eq!(post(&format!("Content-Length: 5000\r\n\r\n{}", "[".repeat(5000))), 400);
    assert_eq!(server.post("parse", &json!({ "texts": [null, " ".repeat(2 << 20) + " "] })).0, 413);
    for odd in [json!({ "texts": [7] }), json!({ "algorithm": "cyk" })] {
        assert_eq!(server.post("parse", &odd).0, 400);
    }
    let far = json!({ "from": u64::MAX, "tree": u64::MAX, "line": u64::MAX, "column": u64::MAX });
    assert_eq!(server.ask("steps", far.clone())["steps"], json!([]));
    assert_eq!(server.ask("hover", far), Value::Null);

    let limited = Server::start(&Scratch::new(), &["--max-states", "5"]);
    let answer = limited.ask("parse", json!({}));
    assert!(answer["grammar"]["parser"].is_null() && answer.to_string().contains("5 states"));
}

#[test]
#[ignore = "waits for the server's patience to end"]
fn a_request_that_stalls_or_trickles_is_dropped_and_holds_up_no_other() {
    let server = Server::start(&Scratch::new(), &[]);
    let [mut stalled, mut trickling] = [(); 2].map(|()| server.connect());
    let (key, port) = (&server.key, server.port);
    write!(stalled, "GET /").unwrap();
    write!(trickling, "POST /{key}/files HTTP/1.1\r\nHost: 127.0.0.1:{port}\r\n").unwrap();
    write!(trickling, "Content-Length: 1000\r\n\r\n").unwrap();
    server.ask("files", json!({}));
    let is_dropped = |_| {
        std::thread::sleep(Duration::from_millis(200));
        trickling.write_all(b" ").is_err()
    };
    assert!((0..500).any(is_dropped));
    stalled.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    stalled.read_to_end(&mut Vec::new()).unwrap();
}

#[test]
fn a_typed_name_stays_within_the_folder() {
    let scratch = Scratch::new();
    let grammar = "%include \"../named.y\"\n%%\ns: named;\n";
    scratch.write("own/g.y", grammar).write("own/sub/near.y", "%%\nnear: 'n';\n");
    scratch.write("named.y", "%%\nnamed: 'a';\n").write("own-too/far.y", "%%\nprivate: 'p';\n");
    scratch
        .write("far.l", "%%\nprivate ;\n")
        .write("own/relay.y", "%include \"../own-too/far.y\"\n");
    let server = Server::start(&scratch, &["own/g.y"]);
    let names = server.ask("files", json!({})).as_array().unwrap().clone();
    assert_eq!(
        Vec::from_iter(names.iter().map(|it| &it["name"])),
        ["own/g.y", "<input>", "own/../named.y"]
    );

    let near =
        server.ask("parse", json!({ "texts": [format!("%include \"sub/near.y\"\n{grammar}")] }));
    assert!(near["grammar"]["parser"].is_object(), "{near}");
    let absolute = scratch.path.join("own-too/far.y").display().to_string().replace('\\', "/");
    let mut lines = vec![
        "%include \"../own-too/far.y\"".into(),
        "%include \"sub/../../own-too/far.y\"".into(),
        "%include \"not-yet/../../own-too/far.y\"".into(),
        "%lexer \"../far.l\"".into(),
        format!("%include \"{absolute}\""),
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("../own-too/far.y", scratch.path.join("own/link.y")).unwrap();
        lines.push("%include \"link.y\"".into());
    }
    let is_refused = |line: &str| {
        let draft = json!({ "texts": [format!("{line}\n{grammar}")], "line": 3, "column": 4 });
        let answers = ["parse", "check", "hover", "tables"].map(|it| server.ask(it, draft.clone()));
        answers[..2].iter().all(|it| it.to_string().contains("not in the grammar's folder"))
            && !json!(answers).to_string().contains("private")
    };
    assert!(is_refused("%include \"relay.y\""));
    for line in lines {
        assert!(is_refused(&line), "{line}");
        // On the disk, the name would be trusted.
        assert_eq!(save(&server, 0, &format!("{line}\n{grammar}")).0, 409, "{line}");
    }
    assert_eq!(scratch.read("own/g.y"), grammar);
    assert_eq!(save(&server, 0, &format!("%include \"sub/near.y\"\n{grammar}")).0, 200);
    assert_eq!(server.ask("files", json!({}))[3]["name"], "own/sub/near.y");
}

#[test]
fn the_sample_reads_and_writes_no_file() {
    let scratch = Scratch::new();
    let server = Server::start(scratch.write("sums.y", SUMS).write("sample.y", "mine"), &[]);
    let answer = server.ask("parse", json!({ "texts": ["%include \"sums.y\"\n"] }));
    assert!(answer.to_string().contains("the sample has no folder"), "{answer}");
    assert_eq!([0, 1, 2].map(|file| save(&server, file, SUMS).0), [409, 409, 400]);
    assert_eq!(scratch.read("sample.y"), "mine");
}

#[test]
fn nothing_but_a_save_writes() {
    let scratch = Scratch::new();
    let server = Server::start(scratch.write("g.y", SUMS).write("in", "1"), &["g.y", "in"]);
    for question in ["files", "parse", "steps", "hover", "check", "report", "tables"] {
        server.ask(
            question,
            json!({ "texts": [format!("%verbose\n%output \"out.rs\"\n{SUMS}"), "2"] }),
        );
    }
    assert_eq!(scratch.path.read_dir().unwrap().count(), 2);
    assert_eq!([scratch.read("g.y"), scratch.read("in")], [SUMS, "1"]);
}

#[test]
fn a_save_never_overwrites_a_change_that_the_page_has_not_seen() {
    let scratch = Scratch::new();
    let server = Server::start(scratch.write("g.y", SUMS).write("in", "1"), &["g.y", "in"]);
    let seen = server.ask("files", json!({}));
    let change =
        |file: usize, text| json!({ "file": file, "version": seen[file]["version"], "text": text });
    // It has the same length, and perhaps the same time.
    scratch.write("in", "2");
    // That another page has seen it does not count.
    server.ask("files", json!({}));
    let (status, answer) =
        server.post("save", &json!({ "files": [change(0, "%%\n"), change(1, "3")] }));
    assert_eq!(
        (status, &answer["refusal"]),
        (409, &json!("cannot save in: it has changed on disk"))
    );
    assert_eq!([scratch.read("g.y"), scratch.read("in")], [SUMS, "2"]);
    assert_eq!((save(&server, 1, "3").0, &*scratch.read("in")), (200, "3"));

    scratch.write("in", b"\xff\x00\x00\x01\x02\x00\xfe\x00\x03");
    assert_eq!(save(&server, 1, "4").0, 409);
}

#[test]
fn a_save_keeps_the_encoding_and_the_line_ends() {
    let utf16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let scratch = Scratch::new();
    let server = Server::start(scratch.write("g.y", SUMS).write("in", ""), &["g.y", "in"]);
    for (before, text, after) in [
        ("\u{feff}a\r\nb".into(), "a\né\nb", "\u{feff}a\r\né\r\nb".into()),
        ("a\nb\r\nc\n".into(), "a\nb\nd\n", "a\nb\r\nd\n".into()),
        (b"caf\xe9 1\n".to_vec(), "café 2\n", b"caf\xe9 2\n".to_vec()),
        (utf16("\u{feff}a\r\n"), "a\n😀\n", utf16("\u{feff}a\r\n😀\r\n")),
        ("aa".into(), "", Vec::new()),
    ] {
        scratch.write("in", before);
        assert_eq!(save(&server, 1, text).0, 200);
        assert_eq!(std::fs::read(scratch.path.join("in")).unwrap(), after);
    }
}

#[test]
fn what_cannot_be_played_is_an_error() {
    let scratch = Scratch::new();
    scratch.write("g.y", SUMS).write("large", " ".repeat(3 << 20));
    let server = Server::start(&scratch, &[]);
    for (args, message) in [
        ("none.y", "cannot read none.y: there is no such file"),
        ("g.y .", "it is no plain file"),
        ("g.y large", "limit of 2 MiB"),
        ("g.y ./g.y", "the input cannot be the grammar's own file"),
        (&format!("g.y --port {}", server.port), "cannot serve the page"),
    ] {
        let errors =
            scratch.lrgen(&Vec::from_iter(["play"].into_iter().chain(args.split(' ')))).failed();
        assert!(errors.contains(message), "{errors}");
    }
}
