use super::*;
use crate::frontend::flex::Node;
use crate::support::random::Random;

const SCANNER: &str = r#"%{
fn leave() -> StartCondition { STR } // é
%}
%option stack prefix="x y" /* options */
%token < f64 > NUM
%field { depth: Vec<u8> = vec![1] }
%x STR
D    [0-9{X}]
N    {D}+"{Y}"\p{L}\u{e9}
%%
  self.depth.clear();
{N}(?x: a /* or */ | {D} )  { BEGIN(STR); return NUM; }
<STR,INITIAL>{
  \"       | // the same
  <<EOF>>  %{ return Token::END(1); %}
}
 [] ]      WORD
%%
fn f() {}
"#;

fn parsed(text: &str) -> Tree {
    parse(text, FileId(0), Purpose::Inspect)
}

fn texts<'a>(tree: &Tree, text: &'a str, kind: Kind) -> Vec<&'a str> {
    let nodes = tree.root().descendants().filter(|node| node.kind() == kind);
    nodes.map(|node| &text[node.range()]).collect()
}

#[test]
fn names_and_their_uses_are_leaves() {
    let tree = parsed(SCANNER);
    assert!(tree.errors.is_empty());
    for (kind, expected) in [
        (Kind::DefinitionName, &["D", "N"][..]),
        (Kind::DefinitionUse, &["D", "N", "D"]),
        (Kind::ConditionName, &["STR"]),
        (Kind::ConditionUse, &["STR", "STR", "STR", "INITIAL"]),
        (Kind::TokenName, &["NUM"]),
        (Kind::TokenUse, &["NUM", "END", "WORD"]),
        (Kind::Comment, &["// é", "/* options */", "/* or */", "// the same"]),
        (Kind::Type, &["f64", "Vec<u8>"]),
        (Kind::OptionValue, &["\"x y\""]),
        (Kind::Action, &["{ BEGIN(STR); return NUM; }", "%{ return Token::END(1); %}", "WORD"]),
        (Kind::Error, &[]),
    ] {
        assert_eq!(texts(&tree, SCANNER, kind), expected, "{kind:?}");
    }
    assert_eq!(
        texts(&tree, SCANNER, Kind::Pattern)[2..],
        ["{N}(?x: a /* or */ | {D} )", "\\\"", "[] ]"]
    );
}

#[test]
fn an_error_hides_nothing_after_it() {
    let text =
        "%frob\n%{\nint a;\n%%\n<A b {\n  c;\n}\n\"d ;\ne { if (x) {\n  }\n{LAST} return T;\n";
    let tree = parsed(text);
    assert_eq!(tree.errors.len(), 4);
    assert_eq!(texts(&tree, text, Kind::DefinitionUse), ["LAST"]);
    assert_eq!(texts(&tree, text, Kind::TokenUse), ["T"]);
}

/// Prints `node`, and checks that its children fill it exactly.
fn print(node: Node, text: &str, out: &mut String) {
    assert_eq!(node.range().start, out.len(), "{text:?}");
    if node.kind().is_leaf() {
        assert!(!node.range().is_empty() && node.children().next().is_none(), "{text:?}");
        out.push_str(&text[node.range()]);
    }
    node.children().for_each(|child| print(child, text, out));
    assert_eq!(node.range().end, out.len(), "{text:?}");
}

#[test]
fn any_text_prints_back_byte_for_byte() {
    let pieces = "\n|\n%%\n|%%|%{|%}|{|}|<|>|<<EOF>>|\"|'|[|]|[:|:]|(?x:|(?#|)|/*|*/|//|\\|\\p{| |\t|\r|\0|\
                  é|😀|\u{a0}|=|:|,|%field|%top|%token|%option|%x|#include|r#\"|{D}";
    let pieces = Vec::from_iter(pieces.split('|').chain(["|"]));
    let mut random = Random::new(1);
    for round in 0..4_000 {
        let mut text = Vec::from_iter(SCANNER.chars().filter(|_| round % 4 != 0));
        for _ in 0..1 + random.below(if round % 4 == 0 { 40 } else { 6 }) {
            let at = random.below(text.len() + 1);
            let end = text.len().min(at + *random.pick(&[0, 0, 0, 1, 3, 40]));
            text.splice(at..end, random.pick(&pieces).chars());
        }
        if round % 5 == 0 {
            text.truncate(random.below(text.len() + 1));
        }
        let text = String::from_iter(text);
        for language in [Language::Rust, Language::C] {
            let mut printed = String::new();
            print(Parser::run(&text, FileId(0), language).root(), &text, &mut printed);
            assert_eq!(printed, text);
        }
    }
}
