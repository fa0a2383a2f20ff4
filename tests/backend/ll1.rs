//! Generated recursive descent: `--algorithm ll1`.

use crate::support::{Scratch, repo};

const LL1: &[&str] = &["--algorithm=ll1"];

/// Runs `body` on a thread with a 2 MB stack.
fn on_a_small_stack(body: &str) -> String {
    format!(
        "std::thread::Builder::new().stack_size(2 << 20).spawn(|| {{ {body} }}).unwrap().join().unwrap();"
    )
}

#[test]
fn the_code_reads_as_the_grammar_does() {
    let grammar = "%token <u32> N\n%type <u32> sum rest atom\n%%
sum: atom rest { $2 };
rest: '+' atom <u32>{ $0 + $2 } rest { $4 } | %empty { $0 };
atom: N | '[' separated_list(',', sum) ']' { $2.len() as u32 };";
    let code = Scratch::new().write("sum.y", grammar).lrgen(&["sum.y", LL1[0], "-o", "-"]).ok();
    let from = code.find("\nimpl<'input> yy::Descent").unwrap();
    insta::assert_snapshot!(code[from..].split("\n}\n").next().unwrap());
}

#[test]
fn the_pascal_grammar_translates_as_it_does_bottom_up() {
    let scratch = Scratch::new();
    let grammar = repo("grammars/pascal.y");
    for algorithm in ["ll1", "lalr"] {
        let output = format!("{algorithm}.rs");
        scratch
            .lrgen(&[
                grammar.to_str().unwrap(),
                "-Werror,error=hints",
                "--algorithm",
                algorithm,
                "-o",
                &output,
            ])
            .ok();
    }
    let main = r#"
        mod lalr;
        mod ll1;
        fn main() {
            let good = "program p; const two = 2; var a, b: integer; { a comment }
                procedure step; begin if a > b then a := a - b - 1 else end end;
                begin read(a); while not (a = two) do step; write(-a * two) end.";
            for text in [good, &good.replace("a > b", "a + b"), &good.replace("do step", "step"), &good.replace("- 1", "or c")] {
                let (mut top_down, mut bottom_up) = (ll1::Program::default(), lalr::Program::default());
                let result = ll1::parse(text, &mut top_down).map(|name| (name, top_down.entry, top_down.code));
                let other = lalr::parse(text, &mut bottom_up).map(|name| (name, bottom_up.entry, bottom_up.code));
                assert_eq!(format!("{result:?}"), format!("{other:?}"));
                println!("{result:?}");
            }
        }"#;
    insta::assert_snapshot!(scratch.compile_and_run(main));
}

#[test]
fn no_token_is_read_before_it_is_needed() {
    let grammar = r#"
        %parse-param { read: &std::cell::Cell<usize>, seen: &mut Vec<usize> }
        %initial-action { seen.push(read.get()); }
        %%
        lines: { seen.push(read.get()); } line* '.' { seen.push(read.get()); };
        line: 'n' { seen.push(read.get()); } end;
        end: ';' { seen.push(read.get()); } | '!' { seen.push(read.get()); YYACCEPT; };"#;
    let body = r#"
        use Token::*;
        for (tokens, expected) in [([N, Semicolon, Dot], [0, 0, 1, 2, 3].as_slice()), ([N, Bang, Bang], &[0, 0, 1, 2])] {
            let (read, mut seen) = (std::cell::Cell::new(0), Vec::new());
            parse_tokens(tokens.into_iter().inspect(|_| read.set(read.get() + 1)), &read, &mut seen).unwrap();
            assert_eq!(seen, expected);
        }"#;
    Scratch::new().try_parser(grammar, LL1, body);
}

#[test]
fn nesting_ends_in_an_error_and_lists_take_no_stack() {
    let grammar = r#"
        %token <u32> N /[0-9]/
        %type <u32> s sum rest item
        %%
        s: sum | '#' marks { 0 } | '@' item* { $2.len() as u32 };
        marks: '.' marks | %empty;
        sum: item rest { $2 };
        rest: '+' item <u32>{ $0 + $2 } rest { $4 } | %empty { $0 };
        item: N | '(' sum ')' { $2 } | '-' item { $2 + 1 };"#;
    let body = r##"
        let nested = |depth| "(".repeat(depth) + "1" + &")".repeat(depth);
        assert_eq!(parse(&nested(1000)).unwrap(), 1);
        assert_eq!(parse(&nested(1_000_000)).unwrap_err().kind(), ParseErrorKind::TooDeep);
        assert_eq!(parse(&("1+".repeat(200_000) + "1")).unwrap(), 200_001);
        assert_eq!(parse(&("-".repeat(200_000) + "1")).unwrap(), 200_001);
        assert_eq!(parse(&("-".repeat(1_000_000) + "1")).unwrap_err().kind(), ParseErrorKind::TooDeep);
        assert_eq!(parse(&format!("#{}", ".".repeat(1_100_000))).unwrap(), 0);
        assert_eq!(parse(&format!("@{}", "7".repeat(200_000))).unwrap(), 200_000);"##;
    Scratch::new().try_parser(grammar, LL1, &on_a_small_stack(body));
}

#[test]
fn large_values_and_many_alternatives_do_not_overflow_the_stack() {
    let scratch = Scratch::new();
    let (mut modules, mut body) = (String::new(), String::new());
    // Bytes in a value, alternatives, and how deep an input has to be able to go.
    for (size, count, depth) in
        [(8, 60, 100), (1024, 3, 10), (4096, 60, 5), (16384, 3, 0), (100_000, 3, -1)]
    {
        let name = format!("g{size}");
        let mut grammar = format!(
            "%type <[u8; {size}]> e\n%%\ne: 'x' {{ [1; {size}] }} | '-' e {{ Some($2).ok_or(\"\")? }}"
        );
        for index in 0..count {
            grammar += &format!(
                "\n| \"t{index}\" e e e ')' {{ $2[0] += $3[0] + $4[0] - 2; Some($2).ok_or(\"\")? }}"
            );
        }
        scratch.write(&format!("{name}.y"), grammar).lrgen(&[&format!("{name}.y"), LL1[0]]).ok();
        modules += &format!("mod {name};\n");
        body += &format!(
            "(|| {{ use {name}::{{*, Token::*}};
            let nested = |depth| parse_tokens([[T1, Minus].repeat(depth), vec![X], [X, X, RParen].repeat(depth)].concat());
            assert_eq!(nested(100_000).unwrap_err().kind(), ParseErrorKind::TooDeep);
            match usize::try_from({depth}) {{
                Ok(depth) => assert_eq!(nested(depth).expect(\"{name}\")[0], 1),
                Err(_) => assert!(nested(0).unwrap_err().to_string().contains(\"too large for `%define parse.max-stack`\")),
            }} }})();\n"
        );
    }
    scratch.compile_and_run(&format!("{modules}fn main() {{ {} }}", on_a_small_stack(&body)));
}

#[test]
fn the_limits_can_be_changed() {
    let scratch = Scratch::new();
    let rules = "%token END 0\n%%\ns: '(' s ')' | 'x' | '*' END* 'x';";
    let body = |fits: usize, too_deep: usize| {
        format!(
            "std::thread::Builder::new().stack_size(64 << 20).spawn(|| {{ use Token::*;
            let nested = |depth| parse_tokens([vec![LParen; depth], vec![X], vec![RParen; depth]].concat());
            nested({fits}).unwrap();
            assert_eq!(nested({too_deep}).unwrap_err().kind(), ParseErrorKind::TooDeep);
            assert_eq!(parse_tokens([Star]).unwrap_err().kind(), ParseErrorKind::TooDeep);
            let error = parse_tokens([(Ok(Star), 0..1), (Err(()), 1..2)]).unwrap_err();
            assert_eq!(error.expected(), [TokenKind::X, TokenKind::EndOfInput]);
            }}).unwrap().join().unwrap();"
        )
    };
    scratch.try_parser(&format!("%define parse.max-depth 10\n{rules}"), LL1, &body(8, 9));
    scratch.try_parser(
        &format!("%define parse.max-stack 60000000\n{rules}"),
        LL1,
        &body(100_000, 2_000_000),
    );
}

#[test]
fn conflicts_and_what_has_no_meaning_are_refused() {
    let scratch = Scratch::new();
    let refusal = |text: &str| scratch.write("a.y", text).lrgen(&["check", "a.y", LL1[0]]).failed();
    insta::assert_snapshot!(
        [
            "%%\ne: e '+' 'n'\n | 'n';",
            "%expect 1\n%%\ne: e '+'\n | %empty;",
            "%%\ns: 'a' 'b'\n | t;\nt: 'a' 'c';",
            "%%\ns: 'i' s tail | 'x';\ntail: 'e' s\n | %empty;",
            "%%\ns: separated_list(',', 'x') ',' ;",
            "%%\ns: ('x'?)* 'y';",
            "%define api.push-pull both\n%%\ns: 'a'\n | error ';';",
        ]
        .map(refusal)
        .concat()
    );
    scratch.write("a.y", "%% s: 'a' { yyclearin; };");
    assert!(scratch.lrgen(&["a.y", LL1[0]]).failed().contains("has no `yyclearin`"));
    assert!(scratch.lrgen(&["a.y", LL1[0], "--graph"]).failed().contains("`--graph`"));
    assert!(!scratch.path.join("a.rs").exists());
}

#[test]
fn lr_conflicts_do_not_count() {
    let grammar = "%% s: '(' x | e ']' | f ')'; x: e ')' | f ']'; e: a; f: a; a: %empty;";
    let scratch = Scratch::new();
    scratch.write("a.y", grammar).lrgen(&["check", "a.y", "-Werror,error=hints"]).failed();
    let body = "use Token::*; for word in [[LParen, RParen], [LParen, RBracket]] { parse_tokens(word).unwrap(); }";
    scratch.try_parser(grammar, &[LL1[0], "-Werror,error=hints"], body);
}

#[test]
fn an_expected_dangling_else_goes_to_the_nearest_if() {
    let grammar = "%expect 1\n%% s: 'i' s tail | 'x'; tail: 'e' s | %empty;";
    let body = r#"use Token::*; print!("{}", parse_tokens([I, I, X, E, X]).unwrap());"#;
    let tree = Scratch::new().try_parser(grammar, &[LL1[0], "--tree"], body).stdout;
    assert_eq!(tree, "(s 'i' (s 'i' (s 'x') (tail 'e' (s 'x'))) (tail))");
}

#[test]
fn the_report_and_the_trace_name_the_same_rules() {
    let grammar = "%% s: 'n' rest '.'*; rest: '+' 'n' rest | %empty;";
    let body =
        "use Token::*; parse_tokens([N, Plus, N]).unwrap(); parse_tokens([Plus]).unwrap_err();";
    let scratch = Scratch::new();
    let trace = scratch.try_parser(grammar, &[LL1[0], "-t", "-v"], body).stderr;
    insta::assert_snapshot!(scratch.read("parser.output") + "\n" + &trace);
}

#[test]
fn any_name_and_any_parameter_compiles() {
    let grammar = r#"
        %{
        #[allow(dead_code)] mod own { pub struct Ok; pub struct Some; pub struct Result; pub struct Option; }
        #[allow(unused_imports)] use own::{Ok, Option, Result, Some};
        %}
        %start self peek
        %parse-param { arena: &'arena [String], out: &mut dyn std::fmt::Write, count: usize, list: Vec<u8> }
        %token <&'input str> expect /[a-z]+/
        %token <u8> type /[0-9]/
        %type <&'arena str> self
        %type <Vec<&'input str>> peek
        %%
        self: enter a-b a.b a_b* a_b_list { write!(out, "{count}{list:?}")?; &arena[0] };
        peek: expect ',' peek { $3.push($1); $3 } | type { Vec::new() };
        enter: Self fn;
        Self: 'S'; fn: yy_start_0; yy_start_0: %empty; a-b: '-'; a.b: '.'; a_b: '_'; a_b_list: '!';"#;
    let body = r#"
        let (arena, mut out) = (["first".to_owned()], String::new());
        assert_eq!(parse("S-.__!", &arena, &mut out, 1, vec![2]).unwrap(), "first");
        assert_eq!(parse_peek_recovering("a,b,1", &[], &mut out, 0, vec![]).0.unwrap(), ["b", "a"]);
        assert_eq!(out, "1[2]");"#;
    Scratch::new().try_parser(grammar, LL1, body);
}

#[test]
fn every_method_of_the_runtime_is_free_as_a_rules_name() {
    let runtime = include_str!("../../src/runtime/descent.rs").split("fn ").skip(1);
    let names = runtime.filter_map(|rest| rest.split(['(', '<']).next()).chain(["shift"]);
    let names = std::collections::BTreeSet::from_iter(names);
    let rules: String = names.iter().map(|name| format!("{name}: 'x';\n")).collect();
    let grammar = format!("%%\ns: {};\n{rules}", Vec::from_iter(names).join(" "));
    Scratch::new().try_parser(
        &grammar,
        &[LL1[0], "--tree"],
        "parse_tokens([Token::X]).unwrap_err();",
    );
}

fn compile_everywhere(compiler: &str) {
    let scratch = Scratch::new();
    let bare = "%token <u32> N /[0-9]+/\n%type <Vec<u32>> s\n%%\ns: N s { let _ = @1; $2 } | '[' N* { $2 };";
    scratch.write("no_std.y", bare).lrgen(&["no_std.y", LL1[0]]).ok();
    scratch.lrgen(&["no_std.y", LL1[0], "--tree", "-o", "tree.rs"]).ok();
    scratch.write("empty.y", "%% s: ;").lrgen(&["empty.y", LL1[0], "-t"]).ok();
    scratch.lrgen(&[repo("grammars/pascal.y").to_str().unwrap(), LL1[0], "-o", "pascal.rs"]).ok();
    scratch.write("bare.rs", "#![no_std]\n#![forbid(unsafe_code)]\nmod no_std;\npub mod tree;");
    scratch.write("included.rs", "include!(\"pascal.rs\");\nmod empty;");
    for (edition, root) in [("--edition=2021", "bare.rs"), ("--edition=2024", "included.rs")] {
        let flags = [edition, "-Dwarnings", "--crate-type=lib", "--emit=metadata", root];
        scratch.run(compiler, &flags, "").ok();
    }
}

#[test]
fn compiles_without_a_warning_and_without_std() {
    compile_everywhere("rustc");
}

#[test]
#[ignore = "needs clippy"]
fn draws_no_warning_from_clippy() {
    compile_everywhere("clippy-driver");
}

/// The parser is told that it runs on WebAssembly, and gets a thread on which all would fit.
#[test]
fn on_webassembly_calls_are_counted_and_the_rounds_of_a_list_are_not() {
    let scratch = Scratch::new();
    let grammar = "%define parse.max-stack 8000000\n%skip / /\n%%
        e <u32>: 'x' { 0 } | '(' e ')' { $2 + 1 } | '[' list ']' { $2 };
        list <u32>: %empty { 0 } | e list { $1 + $2 + 1 };";
    let code = scratch.write("g.y", grammar).lrgen(&["g.y", LL1[0], "-o", "-"]).ok();
    let (real, pretended) = ("core::cfg!(target_family = \"wasm\");", "true;");
    assert!(code.contains(real) && code.contains("call: 176,"));
    let main = r#"
        fn check() {
            let nested = |depth: usize| format!("{}x{}", "(".repeat(depth), ")".repeat(depth));
            assert_eq!(parse(&nested(97)).unwrap(), 97);
            assert_eq!(parse(&nested(99)).unwrap_err().kind(), ParseErrorKind::TooDeep);
            assert_eq!(parse(&format!("[{}]", nested(90).repeat(500))).unwrap(), 91 * 500);
        }
        fn main() {
            std::thread::Builder::new().stack_size(16 << 20).spawn(check).unwrap().join().unwrap();
        }"#;
    // Frames are large here, so a call is made dear enough for 100 of them to be the limit.
    scratch.compile_and_run(
        &(code.replace(real, pretended).replace("call: 176,", "call: 80_000,") + main),
    );
}
