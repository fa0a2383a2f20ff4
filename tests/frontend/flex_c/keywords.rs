//! Scanners that look their keywords up by code that gen does not have.

use crate::support::Scratch;

const GRAMMAR: &str = "%lexer \"s.l\"\n%token IF THEN ELSE WHILE DO NAME TEXT\n%%\n\
                       s: IF NAME THEN s | WHILE NAME DO s ELSE | NAME | TEXT;\n";

fn write(scratch: &Scratch, action: &str) {
    let string = "' BEGIN(S);\n<S>[a-z]+ return TEXT;\n<S>' BEGIN(0);";
    let rules = format!("[a-zA-Z]+ {{ {action} }}\n{string}\n\" \" ;");
    scratch.write("s.l", format!("%{{\n#include \"words.h\"\n%}}\n%x S\n%%\n{rules}\n"));
    scratch.write("g.y", GRAMMAR);
}

fn tokens(scratch: &Scratch, flags: &[&str], input: &str) -> String {
    let run = scratch.lrgen_with_input(&[&["lex", "g.y"], flags].concat(), input);
    assert_eq!(run.stderr, "");
    Vec::from_iter(run.ok().lines().flat_map(|line| line.split('\t').next())).join(" ")
}

const LOOKUP: &str = "int k = find(yytext); if (k >= 0) return table[k]; return NAME;";
const LIST: &str = "if IF\nthen THEN\nelse ELSE\nwhile WHILE\ndo DO\n";

#[test]
fn a_file_supplies_the_keywords() {
    let scratch = Scratch::new();
    let table = "/* The DO keyword\nis NAME */\nstruct word all[] = {\n  {\"if\", IF}, {\"then\", p::token::THEN},\n\
                 WORD(\"else\", ELSE, RESERVED)\n  { \"while\", WHILE, 1 }, // \"x\", IF\n{\"do\", DO} };\n";
    let gperf = "%language=C\nstruct word { char *name; int token; };\n%%\nif, IF\nthen, THEN, 0\nelse,ELSE\nwhile, WHILE\ndo, DO\n";
    let setting = "-Dlexer.keywords=words";
    for (action, list) in [
        (LOOKUP, table),
        ("return keyword_or(yytext, NAME);", gperf),
        ("return find(yytext);", &format!("{LIST}* NAME\n")),
    ] {
        write(scratch.write("words", list), action);
        let input = "if iffy then Else while do is x 'if'";
        assert_eq!(
            tokens(&scratch, &[setting], input),
            "IF NAME THEN NAME WHILE DO NAME NAME TEXT"
        );
    }
    assert_eq!(tokens(&scratch, &[setting, "-Dlexer.keyword-case=any"], "Else iF"), "ELSE IF");

    // A keyword does all that its rule does, and the grammar's own setting names a file beside it.
    write(&scratch, &format!("static int n; if (++n == 2) BEGIN(S); {LOOKUP}"));
    assert!(
        scratch
            .lrgen_with_input(&["lex", "g.y", setting], "if do'if")
            .ok()
            .ends_with("IF\t6\t8\tif\n")
    );
    write(&scratch, LOOKUP);
    let grammar = format!("%define lexer.keywords \"words\"\n%contextual DO\n{GRAMMAR}");
    scratch
        .write("sub/g.y", &grammar)
        .write("sub/words", LIST)
        .write("sub/s.l", scratch.read("s.l"));
    let parsed =
        scratch.lrgen_with_input(&["parse", "sub/g.y", "--format", "sexp"], "if do then x");
    assert_eq!(parsed.ok(), "(s IF NAME THEN (s NAME))\n");
    scratch.try_parser(
        &grammar,
        &["--tree"],
        r#"assert!(parse("while do do x else").is_ok() && parse("if").is_err());"#,
    );
}

#[test]
fn missing_keywords_draw_one_warning() {
    let scratch = Scratch::new();
    let run = |action, list: Option<&str>| {
        write(scratch.write("words", list.unwrap_or_default()), action);
        let setting = list.map(|_| "-Dlexer.keywords=words");
        scratch.lrgen(&[&["lex", "g.y"], setting.as_slice()].concat()).stderr
    };
    let runs = [
        run(LOOKUP, None),
        run(LOOKUP, Some("nothing here\n")),
        run(LOOKUP, Some(&format!("{LIST}for FOR\nend END\n\"+\" NAME\n"))),
        run("return find(yytext);", Some(&format!("{LIST}x NAME\n"))),
    ];
    insta::assert_snapshot!(runs.join("----\n"));
}
