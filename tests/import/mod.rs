//! `gen import`. Each folder of `cases` has a grammar for ANTLR, and one input on each line of
//! `inputs.txt`.

mod faults;
mod operators;

use crate::support::{Scratch, repo};
use serde_json::Value;

/// The parser's file of each case that has no code.
const CASES: [&str; 4] =
    ["calc/Calc.g4", "markup/MarkupParser.g4", "query/Query.g4", "tokens/Tokens.g4"];

/// Copies the case's folder, and imports it as `lang.y` in there. Gives the folder and the warnings.
fn import_case(scratch: &Scratch, main: &'static str) -> (&'static str, String) {
    let (folder, _) = main.split_once('/').unwrap();
    for file in repo("tests/import/cases").join(folder).read_dir().unwrap().map(Result::unwrap) {
        let name = format!("{folder}/{}", file.file_name().display());
        scratch.write(&name, std::fs::read(file.path()).unwrap());
    }
    let run = scratch.lrgen(&["import", main, "-o", &format!("{folder}/lang.y")]);
    assert_eq!(run.code, Some(0), "{}", run.stderr);
    (folder, run.stderr)
}

/// The tree as ANTLR prints it, which has only rules and the text of tokens; or `error`.
fn tree(scratch: &Scratch, grammar: &str, input: &str) -> String {
    fn show(node: &Value) -> String {
        let symbol = node["symbol"].as_str().unwrap();
        let Some(children) = node["children"].as_array() else {
            let text = node["text"].as_str().unwrap();
            return if text.is_empty() { String::new() } else { format!(" {text}") };
        };
        let children = String::from_iter(children.iter().map(show));
        let is_rule = symbol.chars().all(|c| c.is_alphanumeric() || c == '_');
        if is_rule { format!(" ({symbol}{children})") } else { children }
    }
    let run = scratch.lrgen_with_input(&["parse", grammar, "--format=json"], input);
    match run.code {
        Some(0) => show(&serde_json::from_str(&run.stdout).unwrap()).trim().into(),
        _ => run.failed().contains("<stdin>").then(|| "error".into()).expect("a valid grammar"),
    }
}

#[test]
fn the_result_reads_as_the_original_does() {
    let scratch = Scratch::new();
    for main in CASES.into_iter().chain(["code/Code.g4"]) {
        let (folder, mut shown) = import_case(&scratch, main);
        let grammar = format!("{folder}/lang.y");
        scratch.lrgen(&["fmt", "--check", &grammar]).ok();
        for file in [grammar.clone(), format!("{folder}/lang.l")] {
            if scratch.path.join(&file).exists() {
                shown += &format!("==== {file}\n{}", scratch.read(&file));
            }
        }
        shown += &format!("==== gen check\n{}", scratch.lrgen(&["check", &grammar]).stderr);
        for input in scratch.read(&format!("{folder}/inputs.txt")).lines() {
            shown += &format!("==== {input}\n{}\n", tree(&scratch, &grammar, input));
        }
        insta::assert_snapshot!(folder, shown);
    }
}

#[test]
#[ignore = "needs antlr4 and a JDK"]
fn the_trees_are_those_of_antlr() {
    let scratch = Scratch::new();
    let folders = CASES.map(|main| import_case(&scratch, main).0);
    let jars = ["antlr4", "antlr4-runtime", "antlr3-runtime", "stringtemplate4"];
    let jars = jars.map(|jar| format!("/usr/share/java/{jar}.jar")).join(":");
    let program = repo("tests/import/Trees.java");
    let args = [&["-cp", &jars, program.to_str().unwrap()], &CASES[..]].concat();
    scratch.run("java", &args, "").ok();
    for folder in folders {
        let [inputs, trees] =
            ["inputs", "trees"].map(|it| scratch.read(&format!("{folder}/{it}.txt")));
        let ours = inputs.lines().map(|input| {
            let tree = tree(&scratch, &format!("{folder}/lang.y"), input);
            tree.replace("(error_ ", "(error ").replace("(aB2 ", "(aB ")
        });
        assert_eq!(Vec::from_iter(ours), Vec::from_iter(trees.lines()), "{folder}");
    }
}

#[test]
#[ignore = "fails after any change to the generated code, which should not stop other tests"]
fn the_checked_in_reader_is_fresh() {
    let [grammar, parser] = ["g4.y", "parser.rs"].map(|it| repo("src/import/reader").join(it));
    let args = [grammar.to_str().unwrap(), "-o", parser.to_str().unwrap(), "--check", "-Werror"];
    Scratch::new().lrgen(&args).ok();
}

#[test]
fn labels_become_views_and_a_broken_input_gets_a_tree() {
    let scratch = Scratch::new();
    for (main, module) in [(CASES[0], "calc.rs"), (CASES[1], "markup.rs")] {
        let (folder, _) = import_case(&scratch, main);
        scratch.lrgen(&[&format!("{folder}/lang.y"), "-o", module]).ok();
    }
    let main = r#"
        mod calc;
        mod markup;
        use calc::ast::{Expr, Program, Statement};

        fn main() {
            let text = "x := f(1, 2) * (3 /* ! */; y;";
            let (tree, errors) = calc::parse_recovering(text);
            let tree = tree.unwrap();
            for statement in Program::cast(tree.root()).unwrap().statement() {
                match statement {
                    Statement::Assign(it) => {
                        let Some(Expr::Binary(product)) = it.expr() else { panic!() };
                        let Some(Expr::Call(call)) = product.left() else { panic!() };
                        let (target, op) = (it.target().unwrap(), product.op().unwrap());
                        println!("{} {} {}", target.text(text), op.text(text), call.args().count());
                    }
                    Statement::ExprAlt(it) => println!("{}", it.node().text(text)),
                    Statement::If(_) => panic!(),
                }
            }
            let comments = tree.leaves().filter(|it| it.kind() == calc::LeafKind::COMMENT);
            println!("{} {}", comments.count(), errors.len());

            let text = "@me <a x={{}} y='1'/><!-- c --><? ?>";
            let tree = markup::parse(text).unwrap();
            println!("{}", Vec::from_iter(tree.leaves().map(|it| it.text(text))).join("|"));
        }"#;
    let leaves = "@|me| |<|a| |x|=|{{}}| |y|=|'1'|/|>|<!-- c -->|<? ?>";
    // The empty match that leaves a mode is no concern of this test.
    let printed = scratch.compile_and_run(main).replace("||", "|");
    assert_eq!(printed, format!("x * 2\ny;\n1 1\n{leaves}\n"));
}

/// Debian's ANTLR is older than this option.
#[test]
fn a_grammar_or_a_rule_can_ignore_case() {
    let rules = "
        Name options { caseInsensitive = false; } : [a-z] LETTER* ;
        Blank : ' ' -> skip ;
        fragment LETTER : [a-z] ;";
    let head = "options { caseInsensitive = true; }";
    let scratch = Scratch::new();
    scratch.write("A.g4", format!("grammar A; {head} s : 'go' Name ; {rules}"));
    scratch.write("L.g4", format!("lexer grammar L; {head} Go : 'go' ; {rules} mode M; X : 'x' ;"));
    scratch.write("P.g4", "parser grammar P; s : 'go' Name ;");
    for (files, grammar) in [(&["A.g4"][..], "A.y"), (&["P.g4", "L.g4"], "P.y")] {
        scratch.lrgen(&[&["import"], files].concat()).ok();
        assert_eq!(tree(&scratch, grammar, "gO aBC"), "(s gO aBC)");
        assert_eq!(tree(&scratch, grammar, "go Abc"), "error");
    }
}

#[test]
fn a_nested_comment_wins_over_a_shorter_token_that_begins_alike() {
    let rules = "
        grammar A; s : (Open | Sign)* EOF ;
        Open : '/*' ;
        Comment : '/*' (Comment | .)*? '*/' -> skip ;
        Sign : [*/+]+ ;
        Blank : ' ' -> skip ;";
    let scratch = Scratch::new();
    scratch.write("A.g4", rules).lrgen(&["import", "A.g4", "-Werror"]).ok();
    assert_eq!(tree(&scratch, "A.y", "/* a */ + /** b /* c */ d */ * /*+*/"), "(s + *)");
    assert_eq!(tree(&scratch, "A.y", "/*+*/+ /* +"), "(s /*+*/+ /* +)");
}

#[test]
fn the_longest_choice_wins_within_a_token_that_has_a_lazy_loop() {
    let rules = "
        grammar A; s : Tagged* EOF ;
        Tagged : '~' (SHORT | LONG) [a-z]* ;
        fragment SHORT : '|' ~'|'* '|' ;
        fragment LONG : '|||' .*? '|||' ;";
    let scratch = Scratch::new();
    scratch.write("A.g4", rules).lrgen(&["import", "A.g4", "-Werror"]).ok();
    assert_eq!(tree(&scratch, "A.y", "~||x~|||a|b|||yz~|||c|||"), "(s ~||x ~|||a|b|||yz ~|||c|||)");
}

#[test]
fn the_start_rule_is_the_one_that_ends_in_eof_unless_another_is_named() {
    let scratch = Scratch::new();
    scratch.write("A.g4", "grammar A; item : 'x' ; one : item EOF ; many : item* EOF ;");
    let run = scratch.lrgen(&["import", "A.g4", "-o", "-"]);
    assert!(run.stderr.contains("`one` is taken for the start rule"), "{}", run.stderr);
    assert!(run.ok().contains("%start one\n"));
    scratch.lrgen(&["import", "A.g4", "--start", "many"]).ok();
    assert_eq!(tree(&scratch, "A.y", "xx"), "(many (item x) (item x))");
}

/// A parser of this size finds its reductions in a table, and the conflict leaves some to GLR alone.
#[test]
fn a_large_ambiguous_grammar_builds_its_tree() {
    let words = Vec::from_iter((0..300).map(|n| format!("w{n}")));
    let rules = String::from_iter(words.iter().map(|word| format!("{word} : '{word}' ;\n")));
    let head = "grammar G; s : (one | two) '.' word EOF ; one : 'x' ; two : 'x' ;";
    let scratch = Scratch::new();
    scratch.write("G.g4", format!("{head} word : {} ;\n{rules}", words.join(" | ")));
    scratch.lrgen(&["import", "G.g4"]).ok();
    let run = scratch.try_parser(
        &scratch.read("G.y"),
        &[],
        r#"println!("{}", parse("x.w7").unwrap().root());"#,
    );
    assert_eq!(run.stdout, "(s (one 'x') \".\" (word (w7 \"w7\")))\n");
}
