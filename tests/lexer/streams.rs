//! `%option stream`, `REJECT`, `unput`, `input()` and `return YYerror` in generated code.

use crate::support::Scratch;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Command, Stdio};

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
        ("code", "", "| error ';'", &["-Dlr.states=code"]),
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
            let far = "1; # é\r\n2;\r".repeat(3_000);
            let texts = ["1; (4/2);", "1 1; 2;\n é; 3 )", "1;\n(4\n/0);", "1 \n\r", "99999999999999999999;"];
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

#[test]
fn a_line_is_the_same_everywhere() {
    let scratch = Scratch::new();
    let rules = "[a-z] { self.lines.push(yylineno); return NAME; }\n\\r self.lines.push(yylineno);\n\\n ;\n= return '=';";
    let grammar = "%lexer \"s.l\"\n%token NAME\n%%\ntop: NAME*;\n";
    for (module, option) in [("text", ""), ("stream", "%option stream\n")] {
        scratch.write("s.l", format!("{option}%field {{ lines: Vec<usize> }}\n%%\n{rules}\n"));
        scratch.write("g.y", grammar).lrgen(&["g.y", "-o", &format!("{module}.rs")]).ok();
    }
    let main = r#"
mod stream;
mod text;
fn main() {
    let input = "a\rb\r\nc\n\rd\r\r\ne=";
    let place = |error: &dyn std::fmt::Display| assert!(error.to_string().starts_with("7:2: "), "{error}");
    place(&text::parse(input).unwrap_err());
    place(&stream::parse(input).unwrap_err());
    place(&stream::parse_tokens(stream::Lexer::new(input)).unwrap_err().locate(input));
    let lines = [1, 2, 2, 2, 3, 5, 5, 6, 6, 7];
    let mut lexer = text::Lexer::new(input);
    assert_eq!((lexer.by_ref().count(), lexer.lines), (6, lines.into()));
    for size in 1..input.len() {
        place(&stream::parse_reader(reads(input.as_bytes().chunks(size))).unwrap_err());
        let mut lexer = stream::Lexer::from_reader(reads(input.as_bytes().chunks(size)));
        assert_eq!((lexer.by_ref().count(), lexer.lines), (6, lines.into()));
    }
}"#;
    scratch.compile_and_run(&format!("{HELPERS}{main}"));
    let input = "a\rb\r\nc\n\rd\r\r\ne";
    let parsed = scratch.lrgen_with_input(&["parse", "g.y"], format!("{input}=")).failed();
    assert!(parsed.contains(":7:2"), "{parsed}");
    let lexed = scratch.lrgen_with_input(&["lex", "g.y"], format!("{input}?")).failed();
    assert!(lexed.contains(":7:2"), "{lexed}");

    // The first filter streams, and the second reads all its input first.
    for field in ["", "%field { last: &'input str }\n"] {
        scratch.write("m.l", format!("%option main nodefault\n{field}%%\n[a-z\\r\\n] ;\n"));
        scratch.lrgen(&["m.l"]).ok();
        let run = scratch.run(scratch.compile(&scratch.read("m.rs")), &[], format!("{input}?"));
        assert_eq!(run.failed(), "error: line 7: unexpected character '?'\n");
    }
}

#[test]
fn the_errors_in_a_text_lose_nothing_by_the_option() {
    let grammar = r#"
%define parse.error explained
%define parse.recovery repair
%token NAME /[a-z]+/
%skip /\s+/
%%
all: block*;
block: NAME '=' item* ';' { yyreport_at(@1, "unknown name"); };
item: NAME | '(' NAME* ')';
"#;
    let scratch = Scratch::new();
    for (module, option) in [("text", ""), ("stream", "%option stream")] {
        let output = format!("{module}.rs");
        scratch.write("g.y", format!("{option}{grammar}")).lrgen(&["g.y", "-o", &output]).ok();
    }
    let main = r#"
mod stream;
mod text;
fn main() {
    let far = "b\n".repeat(100_000);
    for input in [format!("a = {far};"), format!("a b; c = {far};"), format!("a = ({far};"), "a = (b  \n".into()] {
        let (expected, found) = (text::parse_recovering(&input).1, stream::parse_recovering(&input).1);
        assert_eq!(format!("{found:?}"), format!("{expected:?}"));
        assert_eq!(format!("{:?}", found[0].repair()), format!("{:?}", expected[0].repair()));
        println!("{}", found[0]);
    }
    println!("{}", stream::parse_reader(&b"a b"[..]).unwrap_err());
}"#;
    let lines = scratch.compile_and_run(main);
    let lines = Vec::from_iter(lines.lines());
    assert_eq!(lines[..2], ["1:1: unknown name", "1:3: expected '=', found NAME `b`"]);
    assert!(lines[2].starts_with("100001:1: ") && lines[2].contains(" 1:5"), "{}", lines[2]);
    assert_eq!(lines[4], lines[1]);
}

#[test]
fn a_reader_keeps_what_was_not_used() {
    let scratch = Scratch::new();
    let grammar = "%option stream\n%token <u32> NUM /[0-9]+/\n%skip / +/\n%%\n\
                   s <u32>: NUM ';' { $$ = $1; YYACCEPT; };\n";
    let engines = [
        ("lr", &[][..]),
        ("ll", &["--algorithm", "ll1"]),
        ("repair", &["-Dparse.recovery=repair"]),
    ];
    let (mut modules, mut checks) = (String::new(), String::new());
    for (name, flags) in engines {
        let output = format!("{name}.rs");
        scratch.write("g.y", grammar).lrgen(&[&["g.y", "-o", &output], flags].concat()).ok();
        modules += &format!("mod {name};\n");
        checks += &format!(
            r#"let mut reader = BufReader::with_capacity(size, &b"1; 22;3;\xff rest"[..]);
            let values = [(); 3].map(|()| {name}::parse_reader_recovering(&mut reader).0);
            assert_eq!((values, rest(reader)), ([1, 22, 3].map(Some), b"\xff rest".into()));
            "#
        );
    }
    let scanner = r#"%option stream
%%
[a-z]+  return WORD;
"<"     { yyless(0); input(); return OPEN; }
"!"     { let c = input().unwrap(); unput(c); return BANG; }
"?"     { unput('?'); return AGAIN; }
"2"     { unput('x'); unput(' '); }
"."     yyterminate();
" "     ;
"#;
    scratch.write("s.l", scanner).lrgen(&["s.l"]).ok();
    let main = format!(
        r#"{modules}mod s;
        use std::io::{{BufReader, Read}};
        fn rest(reader: impl Read) -> Vec<u8> {{
            BufReader::new(reader).bytes().map(Result::unwrap).collect()
        }}
        fn main() {{
            for size in [1, 2, 3, 5, 8192] {{
                {checks}
                for (input, tokens, left) in [
                    ("ab cd ef", 2, " ef"), ("a<b", 2, "b"), ("!bc", 1, "bc"), ("?a", 1, "?a"),
                    ("a 2 b", 2, " b"), ("a. b", 9, " b"),
                ] {{
                    let mut reader = BufReader::with_capacity(size, input.as_bytes());
                    s::Lexer::from_reader(&mut reader).take(tokens).count();
                    assert_eq!(rest(reader), left.as_bytes(), "{{input}} {{size}}");
                }}
            }}
            // A slice offers more than the lexer takes at once.
            let text = "12345;".repeat(12_000);
            let mut reader = text.as_bytes();
            assert_eq!(lr::Lexer::from_reader(&mut reader).take(21_845).count(), 21_845);
            assert_eq!(reader.len(), text.len() - 65_537);
        }}"#
    );
    scratch.compile_and_run(&main);
}

#[test]
fn a_reader_loses_only_what_had_to_leave_its_buffer() {
    let grammar = r#"
%option stream
%token <String> NUM /[0-9]+(\.[0-9]+)?|[0-9]+€/
%%
s <String>: NUM { $$ = $1; YYACCEPT; };
"#;
    let body = r#"
        use std::io::{BufRead, BufReader};
        fn rest(mut reader: impl BufRead) -> Vec<u8> {
            parse_reader(&mut reader).unwrap();
            reader.bytes().map(Result::unwrap).collect()
        }
        // The lexer takes 64 KiB at a time, which here end after the dot. The reader has more.
        let long = format!("{}.x", "1".repeat(65_535));
        assert_eq!(rest(long.as_bytes()), b".x");
        assert_eq!(rest(BufReader::with_capacity(100_000, long.as_bytes())), b".x");
        for size in 1..6 {
            let reader = |text: &'static str| BufReader::with_capacity(size, text.as_bytes());
            // The first byte of each of these shows that it is no digit and no euro sign.
            for text in ["1é", "1अ", "1😀"] {
                assert_eq!(rest(reader(text)), text.as_bytes()[1..], "{text} {size}");
            }
            assert_eq!(parse_reader(reader("1€")).unwrap(), "1€");
            // Here the reader shows the `x` only once the dot has been consumed.
            assert_eq!(rest(reader("1.x")), if size < 3 { &b"x"[..] } else { b".x" });
            // A lexer that is kept holds what the reader cannot.
            let mut lexer = Lexer::from_reader(reader("1.x"));
            assert_eq!(parse_tokens(&mut lexer).unwrap(), "1");
            assert_eq!(lexer.next().unwrap().1, 1..2);
        }"#;
    Scratch::new().try_parser(grammar, &[], body);
}

#[test]
fn a_text_is_not_copied_and_runs_through_the_code() {
    let grammar = r#"
%option stream
%define lr.states code
%token <usize> NAME /[a-z]+/ { yytext.as_ptr().addr() }
%skip /\s+/
%%
last <usize>: NAME | last ',' NAME { $3 };
"#;
    let main = r#"
mod p;
fn main() {
    let text = "word,\n".repeat(50_000) + "end";
    PEAK.store(USED.load(Relaxed), Relaxed);
    let before = PEAK.load(Relaxed);
    assert_eq!(p::parse(&text).unwrap(), text.as_ptr().addr() + 300_000);
    // The tables would need a stack.
    assert_eq!(PEAK.load(Relaxed), before);
    assert!(p::parse_reader(reads(text.as_bytes().chunks(999))).is_ok());
}"#;
    let scratch = Scratch::new();
    scratch.write("p.y", grammar).lrgen(&["p.y"]).ok();
    scratch.compile_and_run(&format!("{HELPERS}{main}"));
}

#[test]
fn the_lexer_of_a_text_does_all_that_it_does_without_the_option() {
    let scanner = r#"
%field { depth: usize }
%x NOTE
%%
^"@"           { seen.push(yylineno); }
"<"            { self.depth += 1; BEGIN(NOTE); yymore(); }
<NOTE>[^>]     yymore();
<NOTE>">"      { BEGIN(INITIAL); seen.push(self.depth); return WORD; }
<NOTE><<EOF>>  { BEGIN(INITIAL); return Err("not closed"); }
"'"            { while input().ok_or("no quote")? != '\'' {} return WORD; }
[0-9]+(\.[0-9]+)?  return WORD;
a+/b           return WORD;
[a-zé]+        { if yytext == "no" { REJECT; } if yyleng > 5 { yyless(5); } return WORD; }
[.()]          return yytext[0];
"!"            yyterminate();
[ \n]          ;
"#;
    let grammar = r#"
%lexer "s.l"
%parse-param { seen: &mut Vec<usize> }
%token <String> WORD
%%
all <String>: item* { $1.join("|") };
item <String>: WORD { format!("{}{:?}", $1, @1) } | '.' { ".".into() } | '(' all ')' { $2 };
"#;
    let scratch = Scratch::new();
    let (mut modules, mut checks) = (String::from("mod plain;\n"), String::new());
    scratch.write("s.l", format!("%option nodefault{scanner}")).write("g.y", grammar);
    scratch.lrgen(&["g.y", "-Dlr.states=tables", "-o", "plain.rs"]).ok();
    scratch.write("s.l", format!("%option stream nodefault{scanner}"));
    for engine in ["lalr", "glr", "ll1"] {
        scratch.lrgen(&["g.y", "--algorithm", engine, "-o", &format!("{engine}.rs")]).ok();
        assert!(scratch.read(&format!("{engine}.rs")).contains("YyTextLexer"));
        modules += &format!("mod {engine};\n");
        checks += &format!(
            r#"assert_eq!(shown!({engine}::parse, input), expected);
            // A reader cannot tell where the input ends after `yyterminate()`.
            assert!(input.contains('!') || shown!({engine}::parse_reader, input.as_bytes()) == expected, "{{input}}");
            "#
        );
    }
    let main = format!(
        r#"{modules}
        macro_rules! shown {{ ($parse:path, $input:expr) => {{{{
            let mut seen = Vec::new();
            format!("{{:?}} {{seen:?}}", $parse($input, &mut seen))
        }}}} }}
        fn main() {{
            let pieces = ["\n@", "<x y>", "<", "'é'", "'", "1.5", "1.", "aab", "no", "abcdefg", "(", "(é)", "!", "$", " "];
            let mut valid = 0;
            for n in 0..15 * 15 * 15 {{
                let input = &[n % 15, n / 15 % 15, n / 225].map(|index| pieces[index]).concat();
                let expected = shown!(plain::parse, input);
                valid += usize::from(expected.starts_with("Ok"));
                {checks}
            }}
            assert!(valid > 1_000 && valid < 3_000, "{{valid}}");
        }}"#
    );
    let flags = ["--edition=2024", "-Dwarnings", "-Cdebug-assertions=off", "main.rs"];
    scratch.write("main.rs", main).run("rustc", &flags, "").ok();
    scratch.run(scratch.path.join("main"), &[], "").ok();
}

/// The scanner's code must not be able to tell that `parse` has a lexer of its own.
#[test]
fn a_text_and_a_reader_share_the_scanners_methods_and_statics() {
    let scratch = Scratch::new();
    let head = "%option stream\n%field { count: usize }\n%{
        macro_rules! hidden { () => { Self::ONE } }
        impl Lexer<'_> { const ONE: usize = 1; fn count(&mut self) -> usize { self.count += 1; self.count } }\n%}";
    let counter = "static CALLS: std::sync::Mutex<usize> = std::sync::Mutex::new(0);
        let mut calls = CALLS.lock().unwrap(); *calls += 1; let n = *calls;";
    let (mut modules, mut checks) = (String::new(), String::new());
    for (index, (code, has_own_lexer, values)) in [
        ("self.count += yylineno; let n = self.count;", true, [2, 2]),
        ("let n = self.count();", false, [2, 2]),
        ("let n = Self::ONE;", false, [1, 1]),
        ("let n = hidden!();", false, [1, 1]),
        (counter, false, [2, 4]),
    ]
    .into_iter()
    .enumerate()
    {
        scratch.write("s.l", format!("{head}\n%%\na {{ {code} return Token::A(n); }}\n"));
        scratch.write("g.y", "%lexer \"s.l\"\n%token <usize> A\n%%\ns <usize>: A | s A { $2 };");
        scratch.lrgen(&["g.y", "-Dlr.states=code", "-o", &format!("p{index}.rs")]).ok();
        assert_eq!(scratch.read(&format!("p{index}.rs")).contains("YyTextLexer"), has_own_lexer);
        modules += &format!("#[allow(dead_code, unused_macros)] mod p{index};\n");
        checks += &format!(
            "assert_eq!([p{index}::parse(\"aa\"), p{index}::parse_reader(&b\"aa\"[..])].map(Result::unwrap), {values:?});"
        );
    }
    scratch.compile_and_run(&format!("{modules}fn main() {{ {checks} }}"));
}

/// What a repair finds may depend on text that lies far ahead, as the end of a comment does.
#[test]
fn a_text_is_repaired_as_without_the_option() {
    let grammar = r#"
%define parse.error explained
%define parse.recovery repair
%token NAME /[a-z]+/ TEXT "a string" /"[^"\n]*"/ LET "let"
%contextual LET
%layout NEWLINE INDENT DEDENT
%brackets '(' ')'
%skip / +/
%%
file: item*;
item: "let" NAME '=' value NEWLINE | "while" value ':' NEWLINE INDENT item+ DEDENT;
value: NAME | TEXT | '(' separated_list(',', value) ')';
"#;
    let scratch = Scratch::new();
    // Without debug assertions, or with a setting for the states, `parse` has a lexer of its own.
    let in_place = "%option stream %define lr.states tables";
    for (module, option) in [("text", ""), ("stream", "%option stream"), ("in_place", in_place)] {
        let output = format!("{module}.rs");
        scratch.write("g.y", format!("{option}{grammar}")).lrgen(&["g.y", "-o", &output]).ok();
    }
    let main = r#"
mod in_place;
mod stream;
mod text;
macro_rules! shown { ($module:ident, $input:expr) => {{
    let errors = $module::parse_recovering($input).1;
    let repairs = Vec::from_iter(errors.iter().map(|error| error.repair()));
    format!("{errors:?} {repairs:?} {:?}", $module::parse($input))
}} }
fn main() {
    let block = "while (a, b):\n  let let = \"c\"\n  let d = (e,\n    f)\n";
    // The mistake lies just before the end of the first 64 KiB, where a reader's window would end.
    let head = format!("let a = \"{}\"\n", "x".repeat(65_510));
    for (from, to) in [("while", "whiel"), ("b)", "b"), ("c\"", "c"), ("  let d", "   let d"), (":", "$"), ("", "")] {
        let input = format!("{head}{}{block}", block.replacen(from, to, 1));
        let expected = shown!(text, &input);
        assert_eq!([shown!(stream, &input), shown!(in_place, &input)], [&*expected; 2]);
        assert_eq!(stream::parse(&input).is_ok(), from == to);
    }
}"#;
    scratch.compile_and_run(main);
}

#[test]
fn errors_keep_their_order_across_pushed_readers() {
    let scratch = Scratch::new();
    let push = "self.push_reader(std::io::Cursor::new(yytext[1..yyleng - 1].to_owned()));";
    let rules = format!("\"<\"[^>]*\">\" {push}\n[a-z]+ return NAME;\n; return ';';\n[ \\n] ;\n");
    scratch.write("s.l", format!("%option stream\n%%\n{rules}"));
    let grammar = r#"
%lexer "s.l"
%token <String> NAME
%%
top: st*;
st: NAME ';' { if $1 == "warn" { yyreport("warned"); } } | error ';' { yyerrok; };
"#;
    let body = r#"
        use ParseErrorKind::{Action, Syntax};
        for (input, kinds) in [
            ("a; warn; b; <; c;>", &[Action, Syntax][..]),
            ("a; b; c; ; <warn;>", &[Syntax, Action]),
            ("<aaaaaaaa; warn;> ;", &[Action, Syntax]),
            ("<aaaaaaaaaaaaaaaaaaaaaaaa;;> a; warn; <;> a; <warn;>", &[Syntax, Action, Syntax, Action]),
        ] {
            for errors in [parse_recovering(input).1, parse_reader_recovering(input.as_bytes()).1] {
                assert_eq!(Vec::from_iter(errors.iter().map(ParseError::kind)), kinds, "{input}");
            }
        }"#;
    let placed = r#"
        let errors = parse_recovering("a;\n b b; <\n\n;> c;\n ;").1;
        let places = Vec::from_iter(errors.iter().map(|error| (error.line().unwrap(), error.column().unwrap())));
        assert_eq!(places, [(2, 4), (3, 1), (5, 2)]);"#;
    // With `yyerrok` in an `error` rule only, the states can be code.
    for flag in ["-Dlr.states=tables", "-Dlr.states=code"] {
        scratch.try_parser(grammar, &[flag], &format!("{body}{placed}"));
    }
}

/// Each rule in Rust and in C. The numbers are those that flex prints.
const LINE_RULES: [(&str, &str, &str); 5] = [
    ("#", r#"input(); input(); print!("{yylineno} ");"#, "input(); input(); LINE;"),
    (r"a\n\nb", r#"yyless(yytext.len() / (1 + 1)); print!("{yylineno:1} ");"#, "yyless(2); LINE;"),
    (r"u\n", r#"unput('\n'); print!("{} ", yylineno);"#, r"unput('\n'); LINE;"),
    (
        "p",
        r#"print!("{} {} {} ", yylineno, u32::from(input().unwrap()), Place { yylineno }.yylineno);"#,
        r#"LINE; printf("%d ", input()); LINE;"#,
    ),
    (
        "c",
        r#"let mut next = || input(); while next().is_some() && yylineno < 10 { print!("{yylineno:?} "); }"#,
        "while (input() > 0 && yylineno < 10) LINE;",
    ),
];
const LINE_INPUT: &str = "#\n\na\n\nbu\np\nc\nx\n\n\n";
const LINES: &str = "3 4 5 6 10 7 8 8 9 ";

#[test]
fn yylineno_follows_what_an_action_takes_and_gives_back() {
    let scratch = Scratch::new();
    let rules = LINE_RULES.map(|(pattern, rust, _)| format!("{pattern} {{ {rust} }}\n"));
    // Without `unput`, a lexer that names `'input` has no window.
    let borrowing = rules.clone().map(|rule| rule.replace(r"unput('\n')", "yyless(1)"));
    for (field, rules) in [("", rules), ("%field { last: &'input str }\n", borrowing)] {
        let (rules, place) = (rules.concat(), "struct Place { yylineno: usize }");
        scratch.write("s.l", format!("%option main\n{field}%%\n{rules}.|\\n ;\n%%\n{place}\n"));
        scratch.lrgen(&["s.l"]).ok();
        assert_eq!(
            scratch.run(scratch.compile(&scratch.read("s.rs")), &[], LINE_INPUT).ok(),
            LINES
        );
    }
}

#[test]
#[ignore = "needs flex and gcc"]
fn flex_counts_those_lines_too() {
    let scratch = Scratch::new();
    let rules = LINE_RULES.map(|(pattern, _, c)| format!("{pattern} {{ {c} }}\n")).concat();
    let head = "%option main yylineno\n%{\n#define LINE printf(\"%d \", yylineno)\n%}";
    scratch.write("s.l", format!("{head}\n%%\n{rules}.|\\n ;\n")).run("flex", &["s.l"], "").ok();
    scratch.run("gcc", &["lex.yy.c", "-o", "c"], "").ok();
    assert_eq!(scratch.run(scratch.path.join("c"), &[], LINE_INPUT).ok(), LINES);
}

#[test]
fn only_a_lexer_that_takes_readers_is_bound_to_its_thread() {
    let scratch = Scratch::new();
    scratch.write("a.l", "%option main\n%%\na println!(\"{yytext}\");\nb return B;\n");
    scratch.write("b.l", "%%\na unput('b');\nb return B;\n");
    scratch.write("c.l", "%option stream\n%%\nb return B;\n");
    for file in ["a.l", "b.l", "c.l"] {
        scratch.lrgen(&[file]).ok();
    }
    let main = r#"
mod a;
mod b;
mod c;
use std::panic::{RefUnwindSafe, UnwindSafe};
fn is_free(_: &(impl Send + Sync + UnwindSafe + RefUnwindSafe)) {}
fn shorter<'a>(lexer: a::Lexer<'static>) -> a::Lexer<'a> { lexer }
fn main() {
    is_free(&shorter(a::Lexer::new("")));
    is_free(&b::Lexer::new(""));
    let mut text = String::from("bb");
    let mut lexer = a::Lexer::new(&text);
    assert_eq!(std::thread::scope(|scope| scope.spawn(|| lexer.by_ref().count()).join().unwrap()), 2);
    // The lexer is still in scope.
    text.clear();
    assert_eq!(c::Lexer::from_reader(std::io::stdin().lock()).count(), 0);
    a::main();
}"#;
    scratch.compile_and_run(main);
}
