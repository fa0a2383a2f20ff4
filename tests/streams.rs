//! `%option stream`, `REJECT`, `unput`, `input()` and `return YYerror` in generated code.

mod support;

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Command, Stdio};
use support::Scratch;

/// `Reads` gives its pieces one by one, and fails at a piece `!`. `PEAK` is the most memory used.
const HELPERS: &str = r#"
use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, BufReader, Read};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

static READS: AtomicUsize = AtomicUsize::new(0);
struct Reads<I>(I);
impl<'a, I: Iterator<Item = &'a [u8]>> Read for Reads<I> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        READS.fetch_add(1, Relaxed);
        match self.0.next().unwrap_or_default() {
            b"!" => Err(io::Error::other("the disk is gone")),
            b"~" => Err(io::ErrorKind::Interrupted.into()),
            mut piece => piece.read(buffer),
        }
    }
}
fn reads<'a>(pieces: impl IntoIterator<Item = &'a [u8]>) -> impl io::BufRead {
    READS.store(0, Relaxed);
    BufReader::new(Reads(pieces.into_iter()))
}

static USED: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);
struct Counting;
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(USED.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        unsafe { System.alloc(layout) }
    }
    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        USED.fetch_sub(layout.size(), Relaxed);
        unsafe { System.dealloc(pointer, layout) }
    }
}
#[global_allocator]
static ALLOCATOR: Counting = Counting;
"#;

#[test]
fn a_lexer_reads_what_it_needs_and_no_more() {
    let scanner = r#"
%option stream nodefault
%token <String> WORD TEXT
%token <usize> LINE
%field { seen: Vec<String> }
%%
"<"[a-z]+">"  { self.note(yytext); self.push_reader(std::io::Cursor::new(format!("in <{}>", &yytext[2..yyleng - 1]))); }
"<>"          return Token::LINE(self.reader_depth());
"<<>>"        self.push_reader(&b"<<>>"[..]);
^"@"          return Token::LINE(yylineno);
"2x"          { for c in "é b\n".chars().rev() { unput(c); } }
[a-zé]+       { if yyleng > 5 { yyless(5); assert_eq!(yytext.len(), 5); } if yytext == "no" { REJECT; } return WORD; }
'             { while input().ok_or("unclosed")? != '\'' {} assert_eq!(yytext, "'"); return TEXT; }
\"[^"]*\"     return TEXT;
[ \n]+        ;
";"           return SEMICOLON;
%%
impl Lexer<'_> {
    fn note(&mut self, text: &str) { self.seen.push(text.into()); }
}
"#;
    let main = r#"
mod s;
fn all(reader: impl io::BufRead) -> String {
    let show = |(token, span): (Result<_, s::LexError>, _)| format!("{:?}@{span:?}", token.map_err(|error| error.to_string()));
    Vec::from_iter(s::Lexer::from_reader(reader).map(show)).join(" ")
}
fn main() {
    let texts: [&[u8]; 8] = [
        "a <xy> bé;".as_bytes(), b"2x@\n@", b"abcdefg no 'a\nb' '", b"a\xffb \"c\xe2\x82\" \xc3", b"<<>>",
        b"\xef\xbb\xbf@", b"", "\n\n\u{1f600}\n@".as_bytes(),
    ];
    for text in texts {
        let whole = all(text);
        println!("{whole}");
        for size in 1..5 {
            assert_eq!(all(reads(text.chunks(size))), whole);
        }
    }
    println!("{}", all(reads([&b"a"[..], b"~", b"b \"c", b"!", b"d"])));

    let mut lexer = s::Lexer::from_reader(reads([&b"a;"[..], b"b", b"c", b" ", b"d"]));
    let counts = [(); 3].map(|()| lexer.next().map(|_| READS.load(Relaxed)));
    assert_eq!(counts, [Some(1), Some(1), Some(4)]);

    let line = "word \"some text\" 'and more';\n@ 2x".repeat(20);
    let lines = std::iter::repeat_n(line.as_bytes(), 2_000);
    let last = s::Lexer::from_reader(reads(lines)).filter_map(|(token, _)| match token.unwrap() {
        s::Token::LINE(line) => Some(line),
        _ => None,
    });
    assert_eq!(last.last(), Some(40_001));
    assert!(PEAK.load(Relaxed) < 600_000, "{PEAK:?}");
}
"#;
    let scratch = Scratch::new();
    assert_eq!(scratch.write("s.l", scanner).lrgen(&["s.l"]).stderr, "");
    insta::assert_snapshot!(scratch.compile_and_run(&format!("{HELPERS}{main}")));
}

#[test]
fn a_parser_finds_the_same_errors_in_a_stream_as_in_a_text() {
    let grammar = r#"
%token <i64> NUM /[0-9]+/
%skip /[ \r\n]+|#.*/
%type <i64> sum
%parse-param { total: &mut i64 }
%%
lines: line*;
line: sum ';' { *total += $1; } RECOVERY;
sum: NUM | '(' NUM '/' NUM ')' { let _ = @1; $2.checked_div($4).ok_or("by zero")? };
"#;
    let scratch = Scratch::new();
    let (mut modules, mut checks) = (String::new(), String::new());
    for (name, head, recovery, flags) in [
        ("lr", "", "| error ';'", &[][..]),
        ("glr", "%glr-parser\n%expect 1\n", "| NUM ';' ';' | error ';'", &[]),
        ("ll", "", "", &["--algorithm", "ll1"]),
    ] {
        for (module, option) in
            [(name.to_owned(), ""), (format!("{name}_stream"), "%option stream")]
        {
            scratch
                .write("g.y", format!("{head}{option}{}", grammar.replace("RECOVERY", recovery)));
            scratch.lrgen(&[&["g.y", "-o", &format!("{module}.rs")], flags].concat()).ok();
            modules += &format!("mod {module};\n");
        }
        assert!(!scratch.read(&format!("{name}.rs")).contains("BufRead"));
        checks += &format!(
            r#"for text in &texts {{
                let (mut a, mut b) = (0, 0);
                let expected = format!("{{:?}}", {name}::parse_recovering(text, &mut a));
                let found = {name}_stream::parse_reader_recovering(reads(text.as_bytes().chunks(3)), &mut b);
                assert_eq!((format!("{{found:?}}"), b), (expected, a));
                let strict = format!("{{:?}}", {name}::parse(text, &mut a));
                assert_eq!(format!("{{:?}}", {name}_stream::parse(text, &mut b)), strict);
            }}
            let error = {name}_stream::parse_reader(reads([&b"1;\n 2"[..], b"!"]), &mut 0).unwrap_err();
            assert_eq!(error.to_string(), "2:3: the disk is gone");
            let error = {name}_stream::parse_reader(&b"1;\n#\xc3\xa9\xff"[..], &mut 0).unwrap_err();
            assert_eq!(error.to_string(), "2:3: the input is not UTF-8: it has the byte 0xff");
            "#
        );
    }
    let main = format!(
        r#"{modules}{HELPERS}
        fn main() {{
            let far = "1; # é\r\n".repeat(4_000);
            let texts = ["1; (4/2);", "1 1; 2;\n é; 3 )", "1;\n(4\n/0);", "1 \n\n", "99999999999999999999;"];
            let texts = [texts.map(String::from), texts.map(|text| format!("{{far}}) ;{{far}}{{text}}"))].concat();
            {checks}
        }}"#
    );
    scratch.compile_and_run(&main);
}

/// Writes each line, and waits for its answer before it writes the next.
fn converse(mut command: Command, exchanges: &[(&str, &str)]) {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let (sender, answers) = std::sync::mpsc::channel();
    let mut output = BufReader::new(output);
    let lengths = Vec::from_iter(exchanges.iter().map(|exchange| exchange.1.len()));
    std::thread::spawn(move || {
        for length in lengths {
            let mut answer = String::new();
            output.by_ref().take(length as u64).read_to_string(&mut answer).unwrap();
            sender.send(answer).unwrap();
        }
        output.lines().count()
    });
    for (line, answer) in exchanges {
        input.write_all(line.as_bytes()).unwrap();
        // Only a program that waits for more input takes so long.
        assert_eq!(
            answers.recv_timeout(std::time::Duration::from_secs(120)).as_deref(),
            Ok(*answer)
        );
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_filter_and_gen_lex_answer_a_prompt() {
    let scratch = Scratch::new();
    let rules = "%%\nx+ println!(\"{}\", yytext.len());\ny ::std::print!(\"{yytext}?\");\ncolour print!(\"color\");\n[0-9]+ { ECHO; write!(yyout, \"#\")?; }\n\"!\" return BANG;\n";
    scratch.write("s.l", format!("%option main\n{rules}")).lrgen(&["s.l"]).ok();
    converse(
        Command::new(scratch.compile(&scratch.read("s.rs"))),
        &[
            ("a colour 1 colour\n", "a color 1# color\n"),
            ("> col", "> "),
            ("d!", "cold"),
            ("axxbyc\n", "a2\nby?c\n"),
        ],
    );
    let mut lex = Command::new(env!("CARGO_BIN_EXE_gen"));
    lex.args(["lex", "s.l"]).current_dir(&scratch.path).stderr(Stdio::null());
    converse(lex, &[("!", "BANG\t0\t1\t!\n"), (" !", "BANG\t2\t3\t!\n")]);

    // A filter that keeps pieces of its input still reads all of it first.
    scratch.write(
        "s.l",
        format!("%option main\n%field {{ last: &'input str }}\n{rules}z self.last = yytext;\n"),
    );
    scratch.lrgen(&["s.l"]).ok();
    assert_eq!(scratch.run(scratch.compile(&scratch.read("s.rs")), &[], "z1").ok(), "1#");
}

#[test]
fn after_yyerror_the_parser_recovers_in_silence() {
    let scratch = Scratch::new();
    scratch.write("s.l", "%%\na return A;\n\\? return YYerror;\n! return YYUNDEF;\n");
    let body = r#"
        let errors = |text| parse_recovering(text).1.len();
        assert_eq!((parse_recovering("a?a").0, errors("a?a"), errors("a!a"), errors("?aaa!")), (Some(()), 0, 1, 1));
        assert!(parse("a?a").unwrap_err().to_string().starts_with("1:2: the scanner has reported"));"#;
    scratch.try_parser("%lexer \"s.l\"\n%token A\n%%\nl: %empty | l A | l error;\n", &[], body);
    scratch.try_parser(&scratch.read("parser.y"), &["-Dlr.states=code"], body);
    let parse = |flags: &[&str]| {
        scratch
            .lrgen_with_input(&[&["parse", "parser.y", "--format", "sexp"], flags].concat(), "a?a")
    };
    assert!(parse(&[]).failed().contains("`return YYerror`"));
    assert_eq!(parse(&["--recover"]).ok(), "(l (l (l) A) A)\n");
    let repairing =
        "%lexer \"s.l\"\n%define parse.recovery repair\n%token A\n%%\nl: %empty | l A;\n";
    scratch.try_parser(repairing, &[], &body.replace("?aaa!", "?aaaaaaaa!"));
}
