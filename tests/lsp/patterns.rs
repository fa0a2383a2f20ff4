//! What a grammar says of its lexer: `%pattern`, `%layout`, and skipped text that a scanner names.

use super::client::Client;

const MAIN: &str = "%include \"digits.y\"\n%layout EOL\n%brackets OPEN ')'\n\
    %token NUM /{DIGIT}+[{DIGIT}]\\p{L}/ OPEN /\\(/\n%%\ns: OPEN NUM ')' EOL;\n";
const DIGITS: &str = "%pattern DIGIT /[0-9]/\n%pattern L /{DIGIT}l/\n%skip /{L}/\n";

#[test]
fn patterns_and_the_layouts_tokens_are_names() {
    let mut client = Client::start(&[("main.y", MAIN), ("digits.y", DIGITS)]);
    let found = client.ask_at("definition", "main.y", "/{^DIGIT}");
    assert_eq!(client.locations(&found), "digits.y:1:DIGIT");
    let found = client.ask_at("definition", "main.y", "')' ^EOL");
    assert_eq!(client.locations(&found), "main.y:2:EOL");
    let items = client.ask_at("completion", "main.y", "/{DI^GIT}");
    let labels = Vec::from_iter(items.as_array().unwrap().iter().map(|item| &item["label"]));
    assert_eq!(labels, ["DIGIT", "L"]);

    let mut renamed = |around, name| {
        let response = client.rename("main.y", around, name);
        Vec::from_iter(client.changed(&response["result"]).into_values())
    };
    let expected = [DIGITS.replace("DIGIT", "D"), MAIN.replace("/{DIGIT}", "/{D}")];
    assert_eq!(renamed("/{^DIGIT}", "D"), expected);
    assert_eq!(renamed("')' ^EOL", "END"), [MAIN.replace("EOL", "END")]);
    assert_eq!(renamed("s: ^OPEN", "LEFT"), [MAIN.replace("OPEN", "LEFT")]);
}

#[test]
fn a_name_within_a_pattern_is_a_semantic_token_of_its_own() {
    let mut client = Client::start(&[("g.y", "%pattern A /a/\n%skip /x{A}+/\n")]);
    let tokens = client.ask("textDocument/semanticTokens/full", client.document("g.y"));
    let numbers: Vec<usize> = serde_json::from_value(tokens["data"].clone()).unwrap();
    let tokens = Vec::from_iter(numbers.chunks(5).map(|token| (token[2], token[3])));
    // Each has its length and its type: `A` is a macro, and the text around it a pattern.
    assert_eq!(tokens[1..], [(1, 4), (3, 9), (5, 6), (3, 9), (1, 4), (3, 9)]);
}

#[test]
fn a_scanner_finds_the_skipped_text_that_it_names() {
    let grammar = "%lexer \"s.l\"\n%skip COMMENT\n%%\ns: 'a';\n";
    let mut client = Client::start(&[("g.y", grammar), ("s.l", "%%\n#.* return COMMENT;\n")]);
    let found = client.ask_at("definition", "s.l", "return ^COMMENT");
    assert_eq!(client.locations(&found), "g.y:2:COMMENT");
    let items = client.ask_at("completion", "s.l", "return COM^MENT");
    assert!(items.as_array().unwrap().iter().any(|item| item["label"] == "COMMENT"), "{items}");
    let error = client.rename("g.y", "^COMMENT", "NOTE")["error"].take();
    assert!(error["message"].as_str().unwrap().contains("LeafKind"), "{error}");
}
