//! `gen play`. Every request goes to a server that the test has started, on the loopback address.

mod answers;
mod guards;

use crate::support::{Scratch, repo};
use serde_json::Value;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::process::{Child, Command, Stdio};

const SUMS: &str = "%token NUM /[0-9]+/\n%skip /\\s+/\n%left '+'\n%%\ne: e '+' e | NUM;\n";

/// A running `gen play`, which ends with this value.
struct Server {
    process: Child,
    address: String,
    port: u16,
    key: String,
}

impl Server {
    fn start(scratch: &Scratch, args: &[&str]) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_gen"));
        command.arg("play").args(args).current_dir(&scratch.path).stdout(Stdio::piped());
        let (mut process, mut line) = (command.spawn().unwrap(), String::new());
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let address =
            line.split(' ').find(|word| word.starts_with("http://127.0.0.1:")).expect(&line);
        let parts = Vec::from_iter(address.split([':', '/']));
        Self {
            process,
            address: address.into(),
            port: parts[4].parse().unwrap(),
            key: parts[5].into(),
        }
    }

    fn connect(&self) -> TcpStream {
        TcpStream::connect((Ipv4Addr::LOCALHOST, self.port)).unwrap()
    }

    /// Sends `request` with `HOST` and `KEY` filled in, and returns the status and the whole response.
    fn send(&self, request: &str) -> (u16, String) {
        let request = request.replacen("HOST", &format!("127.0.0.1:{}", self.port), 2);
        let (mut stream, mut response) = (self.connect(), Vec::new());
        // A server that refuses may hang up before it has heard everything.
        let _ = stream.write_all(request.replacen("KEY", &self.key, 1).as_bytes());
        let _ = stream.read_to_end(&mut response);
        let response = String::from_utf8(response).unwrap();
        (response.split(' ').nth(1).expect("a status line").parse().unwrap(), response)
    }

    fn post(&self, question: &str, request: &Value) -> (u16, Value) {
        let (body, head) =
            (request.to_string(), "Host: HOST\r\nOrigin: http://HOST\r\nConnection: close");
        let length = body.len();
        let (status, response) = self.send(&format!(
            "POST /KEY/{question} HTTP/1.1\r\n{head}\r\nContent-Length: {length}\r\n\r\n{body}"
        ));
        (status, serde_json::from_str(response.split_once("\r\n\r\n").unwrap().1).unwrap())
    }

    #[track_caller]
    fn ask(&self, question: &str, request: Value) -> Value {
        let (status, answer) = self.post(question, &request);
        assert_eq!(status, 200, "{answer}");
        answer
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// Runs the scenario of this name in scenarios.mjs, on a playground with these arguments.
fn in_chromium(scratch: &Scratch, args: &[&str], scenario: &str) {
    let (server, script) =
        (Server::start(scratch, args), repo("tests/cli/playground/scenarios.mjs"));
    scratch.run("node", &[script.to_str().unwrap(), scenario, &server.address], "").ok();
}

#[test]
#[ignore = "needs chromium and node"]
fn the_page_follows_typing_and_pointing() {
    in_chromium(&Scratch::new(), &[], "typeAndPoint");
}

#[test]
#[ignore = "needs chromium and node"]
fn the_page_steps_through_each_kind_of_parser() {
    in_chromium(Scratch::new().write("g.y", SUMS), &["g.y"], "step");
}

#[test]
#[ignore = "needs chromium and node"]
fn the_page_shows_a_conflict_and_applies_its_fix() {
    let scratch = Scratch::new();
    in_chromium(scratch.write("g.y", SUMS.replace("%left '+'\n", "")), &["g.y"], "fix");
    assert_eq!(scratch.read("g.y"), SUMS);
}

#[test]
#[ignore = "needs chromium and node"]
fn the_page_saves_and_follows_the_disk() {
    let scratch = Scratch::new();
    scratch.write("g.y", "%include \"sums.y\"\n").write("sums.y", SUMS).write("in", "1 + 2\r\n");
    in_chromium(&scratch, &["g.y", "in"], "saveAndFollow");
}

#[test]
#[ignore = "needs chromium and node"]
fn the_page_shows_markup_as_text() {
    in_chromium(Scratch::new().write("<b>.y", SUMS).write("<i>", ""), &["<b>.y", "<i>"], "markup");
}

#[test]
#[ignore = "needs chromium and node"]
fn the_page_draws_only_what_is_in_view_of_a_large_tree() {
    let scratch = Scratch::new();
    let function = "def f(a, b=1):\n    if a < b:\n        return [a + b, g(a)]\n";
    scratch.write("in.py", function.repeat(2000) + "last = 1\n");
    in_chromium(&scratch, &[repo("grammars/python.y").to_str().unwrap(), "in.py"], "large");
}
