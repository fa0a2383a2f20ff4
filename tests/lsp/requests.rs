//! The answer to each request.

use super::client::Client;
use super::{MAIN, PROJECT, SCANNER};
use serde_json::{Value, json};

#[test]
fn definitions_cross_files_and_actions() {
    let mut client = Client::start(&PROJECT);
    for (file, around, expected) in [
        ("main.y", "NAME ^expr*", "main.y:11:expr"),
        ("main.y", "} NUM^ ", "parts/tokens.y:1:NUM"),
        ("main.y", "\"^let\"", "parts/tokens.y:3:LET"),
        ("main.y", "use_it($N^AME", "parts/tokens.y:2:NAME"),
        ("main.y", "$ri^ght", "main.y:12:right"),
        ("main.y", "* $^2", "main.y:14:<u8>{ 1 }"),
        ("main.y", "^$$ = 1", "main.y:11:expr"),
        ("main.y", "| ^parens", "main.y:4:parens"),
        ("main.y", "{ $^X }", "main.y:4:X"),
        ("main.y", "expr[left] ^'+'", "main.y:3:'+'"),
        ("main.y", "parts/^tokens", "parts/tokens.y:1:"),
        ("main.y", "Token::^NUM", "parts/tokens.y:1:NUM"),
        ("main.y", "$^expr */", ""),
        ("scan.l", "return ^LET", "parts/tokens.y:3:LET"),
        ("scan.l", "{^DIGIT}", "scan.l:1:DIGIT"),
        ("scan.l", "BEGIN(^NOTE", "scan.l:2:NOTE"),
    ] {
        let found = client.ask_at("definition", file, around);
        assert_eq!(client.locations(&found), expected, "{around}");
    }
}

#[test]
fn references_take_in_aliases_actions_and_the_scanner() {
    let mut client = Client::start(&PROJECT);
    let found = client.ask_at("references", "parts/tokens.y", "^NUM");
    let expected = "main.y:14:NUM main.y:14:NUM main.y:18:\"number\" main.y:20:NUM \
        parts/tokens.y:1:NUM parts/tokens.y:1:\"number\" scan.l:4:NUM scan.l:5:NUM";
    assert_eq!(client.locations(&found), expected);

    let mut params = client.at("main.y", "^opt:");
    params["context"]["includeDeclaration"] = false.into();
    let found = client.ask("textDocument/references", params);
    assert_eq!(client.locations(&found), "main.y:15:opt");

    let found = client.ask_at("documentHighlight", "main.y", "[^left]");
    assert_eq!(Vec::from_iter(found.as_array().unwrap().iter().map(|one| &one["kind"])), [3, 2]);
}

#[test]
fn hover_knows_every_built_in_list() {
    let mut client = Client::start(&[("g.y", "%%\ns: trailing_list(',', 'a');\n")]);
    let hover = client.ask_at("hover", "g.y", "^trailing").to_string();
    assert!(hover.contains("trailing_list(SEP, X) <Vec<X>>"), "{hover}");
}

#[test]
fn hover_speaks_of_the_grammar_as_written() {
    let grammar = "%inline op\n%%\ns: op 'n' ;\nop <u8>: '+' { 1 } | '`' '`' { 2 } ;\n";
    let mut client = Client::start(&[("g.y", grammar)]);
    let expected = "```yacc\nop <u8>\n```\n\nFIRST: `'+'` `` '`' ``\n\nShortest: `'+'`";
    assert_eq!(hover(&mut client, "g.y", "s: ^op"), expected);
}

#[test]
fn a_grammar_in_c_finds_the_scanner_beside_it() {
    let grammar = "%{\n#include <stdio.h>\n%}\n%define api.token.prefix {TOK_}\n%union { int n; }\n\
        %token <n> NUM\n%token PLUS\n%%\ns: NUM PLUS { printf(\"NUM\", $NUM, p->NUM); };\n%%\n\
        int f(void) { return TOK_NUM; }\n";
    let scanner = "%%\n[0-9]+ { yylval.n = atoi(yytext); return TOK_NUM; }\n\\+ return TOK_PLUS;\n";
    let other = "%%\na return TOK_NUM;\nb return B;\nc return C;\n";
    let mut client = Client::start(&[
        ("c dir/parse.y", grammar),
        ("c dir/scan.l", scanner),
        ("c dir/other.l", other),
    ]);
    let refusal = client.rename("c dir/parse.y", "> ^NUM", "INT")["error"].to_string();
    assert!(refusal.contains("`TOK_NUM` at other.l:2"), "{refusal}");
    client.scratch.write("c dir/other.l", other.replace("TOK_NUM", "TOK_INT"));
    let response = client.rename("c dir/parse.y", "> ^NUM", "INT");
    let grammar = grammar.replace("NUM", "INT").replace("\"INT", "\"NUM").replace("->INT", "->NUM");
    let texts = Vec::from_iter(client.changed(&response["result"]).into_values());
    assert_eq!(texts, [grammar, scanner.replace("NUM", "INT")]);
    assert!(hover(&mut client, "c dir/parse.y", "$^NUM").contains("$NUM: n\n"));
}

fn hover(client: &mut Client, file: &str, around: &str) -> String {
    client.ask_at("hover", file, around)["contents"]["value"].as_str().unwrap_or("nothing").into()
}

#[test]
fn hover_tells_types_first_sets_and_examples() {
    let mut client = Client::start(&PROJECT);
    let mut shown = String::new();
    let mut add = |client: &mut Client, file, around| {
        shown += &format!("== {around}\n{}\n", hover(client, file, around))
    };
    #[rustfmt::skip]
    let places = [
        "NAME ^expr*", "'!' ^opt", "\"^number\" expr", "%left ^'+'", "; $^all", "* ^$2", "@^NAME",
        "$^$ = 1", "| ^parens", "%^left", "use_^it",
    ];
    places.iter().for_each(|around| add(&mut client, "main.y", around));
    add(&mut client, "scan.l", "return ^NAME");
    add(&mut client, "scan.l", "{^DIGIT}");
    client.edit("main.y", "| '!' opt ", "| pair( ) | '!' opt ");
    for around in ["NAME ^expr*", "$^left", "^pair("] {
        add(&mut client, "main.y", around);
    }
    insta::assert_snapshot!(shown);
}

#[test]
fn completion_fits_the_place_in_a_half_typed_file() {
    let mut client = Client::start(&PROJECT);
    client.open("scan.l", SCANNER);
    let grammar = |line: &str| MAIN.replace("    | parens(expr)", line);
    let declaration = |line: &str| format!("{line}\n{MAIN}");
    let scanner = |line: &str| format!("{SCANNER}{line}\n");
    for (file, text, wanted, unwanted) in [
        (
            "main.y",
            grammar("    | ex^"),
            "expr NUM \"let\" '+' parens separated_list error",
            "ex left %prec",
        ),
        ("main.y", grammar("    | pair(NUM, ^"), "expr NUM", "X"),
        ("main.y", grammar("    | \"le^"), "\"let\"", ""),
        ("main.y", grammar("    | NUM %pr^"), "%prec %empty", "expr"),
        ("main.y", grammar("    | NUM %prec ^"), "NUM '+'", "expr"),
        (
            "main.y",
            grammar("    | NUM opt[o] expr { f($^"),
            "$$ $1 $3 $NUM $o",
            "$4 $opt $expr NUM",
        ),
        ("main.y", grammar("    | NUM { @^ } opt"), "@$ @1 @NUM", "@2 @opt"),
        ("main.y", grammar("    | NUM { YY^ }"), "YYERROR", "NUM"),
        ("main.y", grammar("    | NUM // ex^"), "", "expr"),
        ("main.y", declaration("%^"), "%token %include", ""),
        ("main.y", declaration("%define lr.^"), "lr.type", "expr"),
        ("main.y", declaration("%define lr.type ^"), "ielr", "lr.type"),
        ("main.y", declaration("%define glr.^"), "glr.ambiguity", "expr"),
        ("main.y", declaration("%define glr.ambiguity ^"), "error first", "ielr"),
        ("main.y", declaration("%option ^"), "case-insensitive", "expr"),
        ("main.y", declaration("%start ^"), "expr", "NUM"),
        ("main.y", declaration("%type <^"), "i64 Vec<i64>", "expr"),
        ("main.y", MAIN.into(), "", ""),
        ("scan.l", scanner("x return ^"), "NUM LET", "expr DIGIT"),
        ("scan.l", scanner("x{D^"), "DIGIT", "NUM"),
        ("scan.l", scanner("<^"), "NOTE INITIAL", "NUM"),
        ("scan.l", scanner("x { BEGIN(^"), "NOTE", "NUM"),
        ("scan.l", format!("%option ca^\n{SCANNER}"), "caseless", "NUM"),
    ] {
        let plain = text.replace('^', "");
        client.replace(file, &plain);
        let Some(offset) = text.find('^') else { continue };
        let mut params = client.document(file);
        params["position"] = client.position(&plain, offset);
        let items = client.ask("textDocument/completion", params);
        let item =
            |label: &str| items.as_array().unwrap().iter().find(|item| item["label"] == label);
        for label in wanted.split_whitespace() {
            let edit =
                &item(label).unwrap_or_else(|| panic!("no {label} in {text}\n{items}"))["textEdit"];
            let typed = text[..offset].rsplit([' ', '\n', '(', '<', '{']).next().unwrap();
            let expected = text.replace(&format!("{typed}^"), label);
            assert_eq!(client.edited(file, &json!([edit])), expected);
        }
        assert!(unwanted.split_whitespace().all(|label| item(label).is_none()), "{text}\n{items}");
    }
}

#[test]
fn the_outline_the_folds_and_the_semantic_tokens() {
    let mut client = Client::spawn(&PROJECT);
    let nested = json!({ "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } });
    let introduction = client.initialize(json!({ "textDocument": nested }), Value::Null);
    let types = &introduction["capabilities"]["semanticTokensProvider"]["legend"]["tokenTypes"];
    let mut shown = String::new();
    for (name, text) in PROJECT {
        let text = text.replace("// A sum.", "/* A\n   sum. */");
        client.open(name, &text);
        let mut ask = |method| client.ask(method, client.document(name));
        let methods = [
            "textDocument/documentSymbol",
            "textDocument/foldingRange",
            "textDocument/semanticTokens/full",
        ];
        let [symbols, folds, tokens] = methods.map(&mut ask);
        shown += &format!("== {name}");
        for symbol in symbols.as_array().unwrap() {
            let name = client.shown(name, &symbol["selectionRange"]);
            shown += &format!("\nsymbol {name}, kind {}, {}", symbol["kind"], symbol["detail"]);
        }
        for fold in folds.as_array().unwrap() {
            shown += &format!("\nfold {}-{} {}", fold["startLine"], fold["endLine"], fold["kind"]);
        }
        let numbers: Vec<usize> = serde_json::from_value(tokens["data"].clone()).unwrap();
        let (mut line, mut column) = (0, 0);
        for (index, token) in numbers.chunks(5).enumerate() {
            (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
            let [start, end] = [column, column + token[2]]
                .map(|at| client.offset(&text, &json!({ "line": line, "character": at })));
            let (gap, mark) =
                (if token[0] > 0 || index == 0 { "\n" } else { "  " }, ["", "!"][token[4]]);
            shown +=
                &format!("{gap}{}={}{mark}", &text[start..end], types[token[3]].as_str().unwrap());
        }
        shown += "\n";
    }
    insta::assert_snapshot!(shown);
}

#[test]
fn formatting_is_that_of_the_command() {
    let text = "%token  A /* 😀 */  B\r\n%%\r\ns: A {\r\n  f()\r\n  } | B";
    let mut client = Client::start(&[("g.y", text)]);
    let mut params = client.document("g.y");
    params["options"] = json!({ "tabSize": 2, "insertSpaces": false });
    let edits = client.ask("textDocument/formatting", params.clone());
    assert_eq!(
        client.edited("g.y", &edits),
        client.scratch.lrgen_with_input(&["fmt", "-"], text).ok()
    );
    client.edit("g.y", "| B", "| )");
    assert_eq!(client.ask("textDocument/formatting", params), Value::Null);
}
