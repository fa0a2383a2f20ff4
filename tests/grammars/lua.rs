//! grammars/lua.y, on samples and against luac.

use crate::support::random::Random;
use crate::support::{Scratch, repo};
use std::path::{Path, PathBuf};

fn generate(scratch: &Scratch) {
    let grammar = repo("grammars/lua.y");
    let run = scratch.lrgen(&[grammar.to_str().unwrap(), "-Wall", "-o", "lua.rs"]);
    assert_eq!((run.code, run.stderr.as_str()), (Some(0), ""));
}

#[test]
fn samples_give_their_trees() {
    let scratch = Scratch::new();
    generate(&scratch);
    scratch.compile_and_run(
        r###"
mod lua;
use lua::*;

fn grouped(expr: &Expr, text: &str) -> String {
    match &expr.node {
        ExprKind::Binary(op, both) => format!("({} {op:?} {})", grouped(&both.0, text), grouped(&both.1, text)),
        ExprKind::Unary(op, operand) => format!("({op:?} {})", grouped(operand, text)),
        _ => text[expr.span.range()].into(),
    }
}

fn main() {
    for (text, expected) in [
        ("return -a ^ b ^ c", "(Negate (a Power (b Power c)))"),
        ("return a .. b .. c + 1 < 2 or not d", "(((a Concatenate (b Concatenate (c Add 1))) Less 2) Or (Not d))"),
        ("return a | b ~ ~c & 1 << 2", "(a BitOr (b BitXor ((BitNot c) BitAnd (1 ShiftLeft 2))))"),
        ("return f\n(g).x:y'z'{1; k = 2,} // 0x.8p-1", "(f\n(g).x:y'z'{1; k = 2,} FloorDivide 0x.8p-1)"),
        ("#!lua\nreturn --[=[ ]] ]==]=] [==[a]=]]==] .. [[b]]", "([==[a]=]]==] Concatenate [[b]])"),
        ("--[ x\n--[==\nreturn '\\z\n \\255\\9\\u{7FFFFFFF}\\\n';", "'\\z\n \\255\\9\\u{7FFFFFFF}\\\n'"),
    ] {
        let block = parse(text).unwrap();
        let [Stat { node: StatKind::Return(values), .. }] = &block[..] else { panic!("{block:?}") };
        assert_eq!(grouped(&values[0], text), expected);
    }

    let text = "local a <const>, b = 1 ::top:: for i = 1, 2 do goto top end a.b, c[1] = f()";
    let stats = Vec::from_iter(parse(text).unwrap().iter().map(|stat| &text[stat.span.range()]));
    assert_eq!(stats, ["local a <const>, b = 1", "::top::", "for i = 1, 2 do goto top end", "a.b, c[1] = f()"]);

    for text in ["x", "f() = 1", "(a) = 1", "return 1 x()", "function f(..., a) end", "x = {,}", "\n#!lua"] {
        assert_eq!(parse(text).unwrap_err().kind(), ParseErrorKind::Syntax, "{text}");
    }
    for text in ["x = 1..2", "x = 3y", "x = '\\256'", "x = '\\q'", "x = 'a\n'", "x = [=[ ]]", "--[[ a"] {
        assert_eq!(parse(text).unwrap_err().kind(), ParseErrorKind::Lexical, "{text}");
    }
}"###,
    );
}

/// Prints a line for each file that is named: `ok` and the bounds of its tokens, or the error.
const JUDGE: &str = r#"
#[allow(dead_code)]
mod lua;

fn main() {
    for path in std::env::args().skip(1) {
        let text = std::fs::read_to_string(path).unwrap();
        match lua::parse(&text) {
            Ok(_) => {
                let bounds = lua::Lexer::new(&text).map(|(_, at)| format!(" {} {}", at.start, at.end));
                println!("ok{}", String::from_iter(bounds));
            }
            Err(error) => println!("{:?}", error.to_string()),
        }
    }
}"#;

/// What luac says of faults that no grammar can see.
const SEMANTIC: [&str; 7] = [
    "break outside",
    "no visible label",
    "already defined",
    "jumps into",
    "outside a vararg",
    "unknown attribute",
    "const variable",
];

fn lua_files(folder: &Path, files: &mut Vec<PathBuf>) {
    let entries = folder.read_dir().expect("lua-penlight and luarocks are installed");
    for path in entries.map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            lua_files(&path, files);
        } else if path.extension().is_some_and(|extension| extension == "lua") {
            files.push(path);
        }
    }
}

#[test]
#[ignore = "needs lua5.4, lua-penlight and luarocks"]
fn real_files_and_their_mutants_are_judged_as_luac_judges_them() {
    let (scratch, mut files) = (Scratch::new(), Vec::new());
    lua_files(Path::new("/usr/share/lua/5.1/pl"), &mut files);
    lua_files(Path::new("/usr/share/lua/5.1/luarocks"), &mut files);
    files.sort();
    assert!(files.len() > 100, "{files:?}");
    generate(&scratch);
    let judge = scratch.compile(JUDGE);
    let paths = Vec::from_iter(files.iter().map(|path| path.to_str().unwrap()));

    let (mut random, mut mutants) = (Random::new(1), Vec::new());
    for (path, verdict) in paths.iter().zip(scratch.run(&judge, &paths, "").ok().lines()) {
        let bounds = verdict.strip_prefix("ok").unwrap_or_else(|| panic!("{path}: {verdict}"));
        let bounds: Vec<usize> = bounds.split_whitespace().map(|at| at.parse().unwrap()).collect();
        let (text, tokens) =
            (std::fs::read_to_string(path).unwrap(), Vec::from_iter(bounds.chunks(2)));
        for round in 0..12 {
            let (at, other) = (*random.pick(&tokens), *random.pick(&tokens));
            let other = &text[other[0]..other[1]];
            let (new, end) = [("", at[1]), (other, at[0]), (other, at[1])][round % 3];
            let name = format!("{}.lua", mutants.len());
            scratch.write(&name, format!("{} {new} {}", &text[..at[0]], &text[end..]));
            mutants.push(name);
        }
    }

    let (names, mut counts) = (Vec::from_iter(mutants.iter().map(String::as_str)), [0, 0]);
    for (name, verdict) in names.iter().zip(scratch.run(&judge, &names, "").ok().lines()) {
        let luac = scratch.run("luac5.4", &["-p", name], "");
        if !SEMANTIC.iter().any(|fault| luac.stderr.contains(fault)) {
            let accepts = verdict.starts_with("ok");
            assert_eq!(accepts, luac.code == Some(0), "{name}: {verdict:.99}\n{}", luac.stderr);
            counts[usize::from(accepts)] += 1;
        }
    }
    assert!(counts[0] > 1000 && counts[1] > 100, "{counts:?}");
}

#[test]
fn gen_parse_runs_the_scanner_without_a_guess() {
    let (grammar, text) = (repo("grammars/lua.y"), "--[=[ ]] ]==]=] return [==[a]=]]==]");
    let run = Scratch::new().lrgen_with_input(&["parse", grammar.to_str().unwrap()], text);
    assert_eq!(run.stderr, "");
    assert!(run.ok().contains(r#""string" "[==[a]=]]==]""#));
}
