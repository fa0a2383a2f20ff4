//! `%contextual`, in generated parsers and in `gen parse`.

mod naive;

use crate::support::Scratch;
use crate::support::engines::{ALL_AND_CODE, LR, Program};
use crate::support::random::Random;
use naive::{CONTEXTUAL, Grammar, TOKENS};

/// Each pattern's block logs its token, so the log also shows that no other block has run.
fn declarations() -> String {
    let tokens =
        TOKENS.map(|(name, regex)| format!("%token {name} /{regex}/ {{ log.push('{name}') }}\n"));
    let contextual = String::from_iter(CONTEXTUAL.chars().flat_map(|name| [' ', name]));
    format!(
        "%parse-param {{ log: &mut String }}\n{}%skip / /\n%contextual{contextual}\n",
        tokens.concat()
    )
}

/// A grammar that `algorithm` takes without a warning, and that for GLR has conflicts.
fn draw(scratch: &Scratch, random: &mut Random, algorithm: &str) -> (Grammar, String) {
    loop {
        let grammar = Grammar::random(random, algorithm == "glr");
        let epilogue = "#[allow(dead_code)] fn both((): (), (): ()) {}";
        let text = format!("{}%%\n{}%%\n{epilogue}", declarations(), grammar.written);
        scratch.write("draw.y", &text);
        let passes = |flag| {
            scratch.lrgen(&["check", "draw.y", "--algorithm", algorithm, flag]).code == Some(0)
        };
        if passes("-Werror") != (algorithm == "glr") && passes("-Werror=other") {
            return (grammar, text);
        }
    }
}

fn compare_with_the_definition(seed: u64, grammars: usize) {
    let (mut program, mut random) = (Program::new(""), Random::new(seed));
    program.flags = vec!["-Wnone"];
    let (mut accepted, mut fallbacks) = (0, 0);
    for algorithm in ["lalr", "glr", "ll1"].repeat(grammars) {
        let (grammar, written) = draw(&program.scratch, &mut random, algorithm);
        let mut cases = Vec::new();
        for index in 0..60 {
            let text = grammar.text(&mut random);
            let (tokens, error) = grammar.read(&text);
            accepted += usize::from(error.is_none());
            let may_differ =
                [("xx", 'K'), (">>", 'S')].map(|it| text.contains(it.0) && !tokens.contains(it.1));
            fallbacks += usize::from(error.is_none() && may_differ.contains(&true));
            if index < 6 {
                let algorithm = if index % 2 == 0 { algorithm } else { "earley" };
                let args = ["parse", "draw.y", "--algorithm", algorithm];
                let run = program.scratch.lrgen_with_input(&args, &text);
                let leaves = run.stdout.lines().filter_map(|line| line.split_whitespace().next());
                let leaves = String::from_iter(
                    leaves.filter(|name| TOKENS.iter().any(|it| it.0.to_string() == *name)),
                );
                match error {
                    None => assert_eq!(leaves, tokens, "{text:?}\n{written}\n{}", run.stderr),
                    Some(at) if at == text.len() => assert!(run.failed().contains("end of input")),
                    Some(at) => assert!(
                        run.failed().contains(&format!(":1:{}\n", at + 1)),
                        "{text:?}\n{written}"
                    ),
                }
            }
            cases.push((text, tokens, error));
        }
        let body = format!(
            "for (text, tokens, error) in {cases:?} {{
                let mut log = String::new();
                let found = parse(text, &mut log).err().map(|error| error.span().start);
                assert_eq!((log.as_str(), found), (tokens, error), \"{{text:?}}\");
            }}"
        );
        let algorithms: &[&str] =
            if algorithm == "lalr" { &["lalr", "ielr", "code"] } else { &[algorithm] };
        program.add(algorithms, &written, &body);
    }
    assert!(accepted > 30 * grammars && fallbacks > 3 * grammars, "{accepted} {fallbacks}");
    program.run();
}

#[test]
fn random_grammars_read_as_a_parser_that_tries_each_token_does() {
    compare_with_the_definition(1, 1);
}

#[test]
#[ignore = "slow"]
fn many_random_grammars_read_as_a_parser_that_tries_each_token_does() {
    compare_with_the_definition(2, 6);
}

const RULES: &str = r#"
    %contextual MATCH ">>" REGEX
    %%
    all <Vec<String>>: terminated(statement, ';')* ;
    statement <String>
        : "match" expr      { format!("match({})", $2) }
        | '@' type          { $2 }
        | '=' expr          { $2 }
        ;
    type <String>: NAME delimited('<', type, '>')? { format!("{}[{}]", $1, $2.unwrap_or_default()) } ;
    expr <String>: atom pair(operator, atom)* { $2.into_iter().fold($1, |a, (op, b)| format!("{op}({a},{b})")) } ;
    operator <&'static str>: ">>" { "shift" } | '>' { "more" } | '/' { "divide" } ;
    atom <String>: NAME | REGEX ;"#;

const PATTERNS: &str = r#"
    %token MATCH "match"
    %token <String> NAME /[a-z]+/ REGEX /\/[^\/\n]*\//
    %skip /\s+/"#;

const SCANNER: &str = r#"
%%
"match"         return MATCH;
[a-z]+          return NAME;
"/"[^/\n]*"/"   { return Token::REGEX(yytext.into()); }
">>"            return SHIFT;
[;@=<>/]        return yytext[0];
[ \n]+          ;
"#;

const TEXT: &str = "match match; @ a<b<c>>; = a >> b > c; = a / b / /c/;";
const VALUE: &str =
    r#"["match(match)", "a[b[c[]]]", "more(shift(a,b),c)", "divide(divide(a,b),/c/)"]"#;

fn with_scanner(name: &str) -> String {
    format!(
        "%lexer \"{name}\" %token MATCH \"match\" SHIFT \">>\" %token <String> NAME REGEX {RULES}"
    )
}

#[test]
fn soft_keywords_generics_and_regular_expressions() {
    let mut program = Program::new("");
    let parses = format!("assert_eq!(parse({TEXT:?}).unwrap(), {VALUE});");
    let grammar = format!("{PATTERNS}{RULES}");
    let alone = "
        let kinds = Vec::from_iter(Lexer::new(\"match a>>\").map(|token| token.0.unwrap().kind()));
        assert_eq!(kinds, [TokenKind::MATCH, TokenKind::NAME, TokenKind::GreaterGreater]);";
    program.add(ALL_AND_CODE, &grammar, &(parses.clone() + alone));

    // Code before the first rule runs once for each token, `yymore` keeps its text, and
    // `REJECT` may lead to a contextual rule.
    let entry = "%field { count: usize }\n%%\n    self.count += 1; assert!(self.count < 28);\n\"_\" { yymore(); }\n[a-z>]+ { REJECT; }\n";
    program
        .scratch
        .write("plain.l", SCANNER)
        .write("eager.l", SCANNER.replacen("\n%%\n", entry, 1));
    program.add(&["lalr", "ll1"], &with_scanner("plain.l"), &parses);
    let more = parses.clone() + r#"assert_eq!(parse("= _match;").unwrap(), ["_match"]);"#;
    program.add(&["lalr"], &with_scanner("eager.l"), &more);

    let pushes = format!(
        "let (mut lexer, mut parser) = (Lexer::new({TEXT:?}), Parser::new());
        while let Some(token) = lexer.next_token_where(|kind| parser.expected().contains(&kind)) {{
            parser.push(token).unwrap();
        }}
        assert_eq!(parser.finish().unwrap(), {VALUE});
        let (value, errors) = parse_recovering(\"= = match; match x;\");
        assert_eq!((value.unwrap(), errors.len()), (vec![String::new(), \"match(x)\".into()], 1));"
    );
    program.add(LR, &format!("{grammar} statement: error {{ String::new() }};"), &pushes).run();

    for grammar in [grammar, with_scanner("plain.l")] {
        program.scratch.write("g.y", grammar);
        let tree = program.scratch.lrgen_with_input(&["parse", "g.y", "--format=sexp"], TEXT).ok();
        assert_eq!(
            [r#""match""#, "REGEX", r#"">>""#].map(|it| tree.matches(it).count())[1..],
            [1, 1],
            "{tree}"
        );
    }
}

#[test]
fn it_works_with_streams_generics_and_repair() {
    let mut program = Program::new("");
    let grammar = format!("{PATTERNS}{RULES}");
    let body = format!(
        "let reader = std::io::BufReader::with_capacity(1, {TEXT:?}.as_bytes());
        assert_eq!(parse_reader(reader, &mut 0u8).unwrap(), {VALUE});"
    );
    let generic = "%option stream %generics { T } %parse-param { t: &mut T } %error-type { Box<dyn std::error::Error> }";
    program.add(&["lalr", "ll1"], &format!("{generic}{grammar}"), &body);

    // The tokens behind an error are read in the context that its repair gives them.
    let text = "@ a<b; match match; = a b / c / d; @ a<b<c>>;";
    let body = format!(
        r#"let (value, errors) = parse_recovering({text:?});
        let value = value.unwrap();
        assert_eq!([&value[0], &value[1], &value[3]], ["a[b[]]", "match(match)", "a[b[c[]]]"]);
        assert!(value[2].starts_with("divide(divide("), "{{value:?}}");
        assert_eq!(errors[0].to_string(), "1:6: expected '>' to close the '<' at 1:4, found ';'");
        assert_eq!(errors.len(), 2);"#
    );
    let settings = "%define parse.error explained %define parse.recovery repair";
    program.add(&["lalr", "glr"], &format!("{settings}{grammar}"), &body).run();

    program.scratch.write("g.y", grammar);
    let run =
        program.scratch.lrgen_with_input(&["parse", "g.y", "--recover", "--format=sexp"], text);
    assert_eq!(run.stderr.matches("error:").count(), 2, "{}", run.stderr);
    assert!(run.stdout.contains("'/'") && !run.stdout.contains("REGEX"), "{}", run.stdout);
}

#[test]
fn transforms_and_samples_keep_to_it() {
    let scratch = Scratch::new();
    scratch.write("g.y", format!("{PATTERNS}{RULES}"));
    scratch.write("plain.y", scratch.lrgen(&["transform", "g.y", "--to=bnf"]).ok());
    scratch.lrgen_with_input(&["parse", "plain.y"], TEXT).ok();
    let samples = scratch.lrgen(&["sample", "g.y", "--cover"]).ok();
    assert!(samples.contains(">>"));
    scratch.lrgen_with_input(&["parse", "g.y"], samples).ok();
}

#[test]
fn what_cannot_be_contextual_is_refused() {
    let scratch = Scratch::new();
    scratch.write(
        "s.l",
        "%%\n[a-z]+ { if yytext == \"if\" { return IF; } return NAME; }\n. return yytext[0];\n",
    );
    let mut messages = String::new();
    for grammar in [
        "%token A /a/\n%contextual error s B\n%%\ns: A;",
        "%token A\n%contextual A\n%%\ns: A;",
        "%lexer \"s.l\"\n%token IF NAME\n%contextual IF '+'\n%%\ns: IF NAME '+';",
    ] {
        messages += &scratch.write("g.y", grammar).lrgen(&["g.y"]).failed();
    }
    insta::assert_snapshot!(messages);
}

/// Each question would reduce the whole stack before it is refused. Unless that is remembered, the
/// questions take twenty billion steps, and this test does not end.
#[test]
fn questions_under_right_recursion_take_linear_time() {
    let grammar = r#"%token NAME /[a-z]+/ END "end" %skip / / %contextual END
        %% s <usize>: list | '(' list "end" { $2 }; list <usize>: NAME list { $2 + 1 } | NAME { 1 };"#;
    let body = r#"assert_eq!(parse(&"end ".repeat(200_000)).unwrap(), 200_000);
        assert_eq!(parse("( a b end").unwrap(), 2);"#;
    Program::new("").add(&["lalr", "code"], grammar, body).run();
}
