//! HTTP, and the guards that keep everyone but the user's own page out.
//!
//! The socket is on the loopback address, so other machines cannot reach it. Other users of this
//! machine lack the key, which is the first part of every path. A foreign site that is open in the
//! user's browser lacks it too, and is refused by its `Origin`, or by its `Host` if it has made its
//! own name resolve to this machine.

use super::{Playground, Refusal, lock};
use oxhttp::model::header::{CONNECTION, HOST, ORIGIN};
use oxhttp::model::{Body, HeaderValue, Method, Request, Response, StatusCode};
use oxhttp::{ListeningServer, Server};
use serde_json::json;
use std::io::{self, Read};
use std::net::{Ipv4Addr, TcpListener};
use std::time::{Duration, Instant};

const MAX_BODY_MIB: u64 = 8;
const MAX_CONNECTIONS: usize = 64;

/// How long a connection may be silent, and how long a body may take to arrive.
const PATIENCE: Duration = Duration::from_secs(10);

const HTML: &str = "text/html; charset=utf-8";
const CSS: &str = "text/css; charset=utf-8";
const SCRIPT: &str = "text/javascript; charset=utf-8";
const JSON: &str = "application/json";

const ASSETS: [(&str, &str, &str); 15] = [
    ("", HTML, include_str!("page/index.html")),
    ("report.css", CSS, include_str!("../../report/html/page.css")),
    ("play.css", CSS, include_str!("page/play.css")),
    ("dom.js", SCRIPT, include_str!("page/dom.js")),
    ("drawing.js", SCRIPT, include_str!("page/drawing.js")),
    ("editor.js", SCRIPT, include_str!("page/editor.js")),
    ("files.js", SCRIPT, include_str!("page/files.js")),
    ("main.js", SCRIPT, include_str!("page/main.js")),
    ("marks.js", SCRIPT, include_str!("page/marks.js")),
    ("outline.js", SCRIPT, include_str!("page/outline.js")),
    ("pointing.js", SCRIPT, include_str!("page/pointing.js")),
    ("reports.js", SCRIPT, include_str!("page/reports.js")),
    ("server.js", SCRIPT, include_str!("page/server.js")),
    ("stepper.js", SCRIPT, include_str!("page/stepper.js")),
    ("tree.js", SCRIPT, include_str!("page/tree.js")),
];

/// The page runs no script but its own files, and talks to nobody else.
const PAGE_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src data:; \
                           connect-src 'self'; frame-src 'self'; frame-ancestors 'none'";

/// The report is one file that holds its script and its style.
const REPORT_POLICY: &str = "default-src 'none'; script-src 'unsafe-inline'; img-src data:; \
                             style-src 'unsafe-inline'; frame-ancestors 'self'";

struct Site {
    playground: Playground,
    port: u16,
    key: String,
}

/// Returns the page's address.
pub fn start(playground: Playground, port: Option<u16>) -> io::Result<(String, ListeningServer)> {
    // The server cannot tell which port it has got, so a free one is found first.
    let port = match port {
        None | Some(0) => TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?.local_addr()?.port(),
        Some(port) => port,
    };
    let mut random = [0; 16];
    getrandom::fill(&mut random).map_err(|why| io::Error::other(why.to_string()))?;
    let key = format!("{:032x}", u128::from_le_bytes(random));
    let address = format!("http://{}:{port}/{key}/", Ipv4Addr::LOCALHOST);
    let site = Site { playground, port, key };
    let server = Server::new(move |request| site.respond(request))
        .bind((Ipv4Addr::LOCALHOST, port))
        .with_global_timeout(PATIENCE)
        .with_max_concurrent_connections(MAX_CONNECTIONS);
    Ok((address, server.spawn()?))
}

impl Site {
    fn respond(&self, request: &mut Request<Body>) -> Response<Body> {
        self.route(request).unwrap_or_else(|(status, why)| {
            // Otherwise the server would read the rest of the body, however long it is.
            *request.body_mut() = Body::empty();
            request.headers_mut().insert(CONNECTION, HeaderValue::from_static("close"));
            response(status, JSON, PAGE_POLICY, json!({ "refusal": why }).to_string())
        })
    }

    fn route(&self, request: &mut Request<Body>) -> Result<Response<Body>, (StatusCode, String)> {
        let name = self.admit(request).map_err(|why| (StatusCode::FORBIDDEN, why.into()))?;
        if request.method() == Method::POST {
            let answer =
                read_json(request.body_mut()).and_then(|it| self.playground.answer(&name, it));
            let answer = answer.map_err(explain)?;
            return Ok(response(StatusCode::OK, JSON, PAGE_POLICY, answer.to_string()));
        }
        if request.method() != Method::GET || request.body().len() != Some(0) {
            return Err(explain(Refusal::Unknown));
        }
        if name == "report" {
            let report = lock(&self.playground.report).clone();
            return Ok(response(StatusCode::OK, HTML, REPORT_POLICY, report));
        }
        let asset = ASSETS.iter().find(|asset| asset.0 == name);
        let &(_, kind, text) = asset.ok_or_else(|| explain(Refusal::Unknown))?;
        Ok(response(StatusCode::OK, kind, PAGE_POLICY, text.into()))
    }

    /// The rest of the path after the key, if the request is one of the user's own page.
    fn admit(&self, request: &Request<Body>) -> Result<String, &'static str> {
        let (uri, headers) = (request.uri(), request.headers());
        let is_own = matches!(uri.host(), Some("127.0.0.1" | "localhost"))
            && uri.port_u16().unwrap_or(80) == self.port;
        let host = uri.authority().map_or("", |authority| authority.as_str());
        if !is_own || headers.get_all(HOST).iter().any(|named| named != host) {
            return Err(
                "the playground answers only under the address that `gen play` has printed",
            );
        }
        if headers.get_all(ORIGIN).iter().any(|origin| *origin != format!("http://{host}")) {
            return Err("the playground answers only its own page");
        }
        let parts = uri.path().strip_prefix('/').and_then(|path| path.split_once('/'));
        match parts {
            Some((key, name)) if are_equal(key, &self.key) => Ok(name.into()),
            _ => Err("open the whole address that `gen play` has printed, with its key"),
        }
    }
}

/// Compares in constant time, so that the time of an answer reveals nothing about the key.
fn are_equal(given: &str, key: &str) -> bool {
    let differences = given.bytes().zip(key.bytes()).fold(0, |all, (a, b)| all | (a ^ b));
    given.len() == key.len() && differences == 0
}

fn read_json(body: &mut Body) -> Result<serde_json::Value, Refusal> {
    if body.len().is_none_or(|length| length > MAX_BODY_MIB << 20) {
        let why = format!("a request must give its length, and that is at most {MAX_BODY_MIB} MiB");
        return Err(Refusal::TooLarge(why));
    }
    let (began, mut bytes, mut piece) = (Instant::now(), Vec::new(), vec![0; 1 << 16]);
    loop {
        match body.read(&mut piece) {
            Ok(0) => break,
            Ok(length) if began.elapsed() < PATIENCE => bytes.extend(&piece[..length]),
            _ => return Err(Refusal::Malformed("the request has not arrived in time".into())),
        }
    }
    serde_json::from_slice(&bytes).map_err(|why| Refusal::Malformed(why.to_string()))
}

fn explain(refusal: Refusal) -> (StatusCode, String) {
    match refusal {
        Refusal::Unknown => (StatusCode::NOT_FOUND, "there is no such page".into()),
        Refusal::Malformed(why) => (StatusCode::BAD_REQUEST, why),
        Refusal::TooLarge(why) => (StatusCode::PAYLOAD_TOO_LARGE, why),
        Refusal::Unsaved(why) => (StatusCode::CONFLICT, why),
        Refusal::Fault => {
            (StatusCode::INTERNAL_SERVER_ERROR, "a fault in gen has ended this work".into())
        }
    }
}

fn response(status: StatusCode, kind: &str, policy: &str, text: String) -> Response<Body> {
    Response::builder()
        .status(status)
        .header("content-type", kind)
        .header("content-security-policy", policy)
        .header("cache-control", "no-store")
        .header("cross-origin-resource-policy", "same-origin")
        .header("referrer-policy", "same-origin")
        .header("x-content-type-options", "nosniff")
        .body(text.into())
        .expect("the headers are constants")
}
