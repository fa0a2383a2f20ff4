//! The tree keeps every byte, and an error neither hides later faults nor makes false ones.

use super::directives::{DIRECTIVES, Directive};
use super::tree::{Element, Node};
use super::*;
use crate::diagnostics::{Diagnostic, Severity};
use crate::pipeline::Job;
use crate::support::random::Random;

const SAMPLES: [&str; 4] = [
    include_str!("../../../grammars/calc.y"),
    include_str!("../../../grammars/json.y"),
    include_str!("../../../grammars/c-ambiguity.y"),
    NEW_SYNTAX,
];

const NEW_SYNTAX: &str = r#"%generics { 'a } %error-type { E } %token-type { Tok<'a> } %tree
%option case-insensitive stream
%token <i64> NUM _("number") /[0-9]+/ { 1 } %is { Tok::Num($$) } '+' %is { Tok::Plus }
%nterm exp "an expression" op
%skip /a/ COMMENT /b/ /c/ %nested "(" ")" BLANK
%layout EOL IN OUT %brackets '(' ')' %pattern D /d/ E /{D}(?=e)/
%inline op %contextual NUM ">>" %missing NUM { 0 } '+' { 1 }
%rule two(X, Y) <u8>: X Y
%%
exp[e] <Expr>: exp[ l /* left */ ] op (NUM | '+')[r]* %as Add | two(NUM, op op)? %? { ok }
op: '+' ; | %empty
%% fn main() {}"#;

#[rustfmt::skip]
const FRAGMENTS: [&str; 40] = [
    "{", "}", "%{", "%}", "%%", "\"", "'", "/*", "*/", "//", "/", "<", ">", "(", ")", "[", "]",
    "|", ";", ":", ",", "\n", "\r\n", " ", "\\", "é", "\u{feff}", "\0", "_(\"", "%?", "#", "$1",
    "%prec", "%token", "%rule", "%as", "%is", "r#\"", "x", "*",
];

fn print(node: Node, text: &str, printed: &mut String) {
    let start = printed.len();
    for element in node.elements() {
        match element {
            Element::Node(child) => print(child, text, printed),
            Element::Token(token) => printed.push_str(&text[token.range()]),
        }
    }
    assert_eq!(node.range(), start..printed.len());
}

fn messages(text: &str) -> Vec<Diagnostic> {
    let mut job = Job::default();
    let file = job.sources.add("test.y".into(), text.into());
    let failed = job.grammar(file, Purpose::Inspect).is_err();
    assert_eq!(failed, job.diagnostics.check().is_err(), "{text}");
    job.diagnostics.take()
}

fn errors(text: &str) -> Vec<String> {
    let errors = messages(text).into_iter().filter(|one| one.severity == Severity::Error);
    errors.map(|error| error.message).collect()
}

#[test]
fn the_tree_of_any_text_prints_back() {
    let mut random = Random::new(13);
    for round in 0..2000 {
        let mut text = String::from(if round % 4 == 0 { "" } else { random.pick(&SAMPLES) });
        for _ in 0..random.below(if text.is_empty() { 30 } else { 6 }) {
            let boundary = |at: usize| (0..=at).rfind(|&at| text.is_char_boundary(at)).unwrap();
            let start = boundary(random.below(text.len() + 1));
            let end = boundary((start + random.pick(&[0, 0, 1, 20])).min(text.len()));
            text.replace_range(start..end, FRAGMENTS[random.below(FRAGMENTS.len())]);
        }
        let tree = read(&text, FileId(0), Purpose::Inspect, &mut Diagnostics::default());
        let mut printed = String::new();
        print(tree.root(), &text, &mut printed);
        assert_eq!(printed, text);
        assert!(tree.has_errors || tree.damaged.is_empty(), "{text}");
        if round % 3 == 0 {
            messages(&text);
        }
    }
}

#[test]
fn one_syntax_error_is_one_message_and_hides_no_undefined_symbol() {
    let grammar = "%{\nuse a::B;\n%}\n%token <i32> NUM NAME\n%left PLUS\n%%\n\
        list: list item { let x: u8 = f(\"a\"); g(@1); }\n    | item\n    ;\n\
        item: NUM PLUS (NAME | pair(NUM, tail))\n    | NAME\n    ;\n\
        tail: NAME \"end\"\n    | '>' mistake\n    ;\n%%\nfn f(x: u8) {}\n";
    assert_eq!(errors(grammar), ["undefined symbol `mistake`"]);
    for (right, wrong, message) in [
        ("%}", "", "unclosed `%{` block"),
        ("%token", "%tokn", "unknown directive"),
        ("%token", "token", "expected a declaration"),
        ("<i32>", "<i32", "unclosed type"),
        ("NUM NAME", "NUM 'a NAME", "unclosed character"),
        ("%left", "%left '+ '{' '-'", "unclosed character"),
        ("%left", "/* %left", "unclosed comment"),
        ("%%\nlist", "list", "a rule among the declarations"),
        ("{ let", "let", "expected a symbol"),
        ("); }", ");", "unclosed block"),
        ("); }", "); } }", "unexpected `}`"),
        ("\"a\"", "\"a", "unclosed string"),
        ("| item", "| item < item", "unclosed type"),
        ("| item", "| item %prec", "expected a token"),
        ("item:", "item", "expected a rule"),
        ("item:", "item ->", "unexpected `->`"),
        ("item:", "item ::=", "expected a symbol"),
        ("tail))", "tail)", "expected `)`"),
        ("(NAME |", "(NAME @ |", "unexpected `@`"),
        ("PLUS (", "PLÜS (", "unexpected `Ü`"),
        ("tail:", "tail", "expected a rule"),
        ("\"end\"", "\"end", "unclosed string"),
        ("\"end\"", ") \"end\"", "expected a symbol"),
    ] {
        let errors = errors(&grammar.replacen(right, wrong, 1));
        assert!(errors[0].starts_with(message), "{wrong}: {errors:?}");
        assert_eq!(errors[1..], ["undefined symbol `mistake`"], "{right} to {wrong}");
    }
}

#[test]
fn a_broken_include_may_have_defined_anything() {
    for line in ["%include part.y", "%inlcude \"part.y\"", "%include \"part.y"] {
        assert_eq!(errors(&format!("{line}\n%%\ns: t;")).len(), 1, "{line}");
    }
}

#[test]
fn a_comma_is_white_space_outside_parentheses() {
    let text = "%token, PLUS, 300, \"+\" %define, lr.type, ielr %expect, 0\n%%\n\
        s,: PLUS,[,p,] %prec, PLUS, | 'a' \"+\" pair('a', 'b'), ;,";
    assert!(messages(text).iter().all(|one| one.message.starts_with("stray `,`")));
    let grammar = crate::testing::spec(text).grammar;
    let plus = &grammar.symbols.iter().find(|symbol| symbol.name == "\"+\"").unwrap();
    assert_eq!((plus.identifier.as_deref(), plus.code), (Some("PLUS"), Some(300)));
}

#[test]
fn the_typed_syntax_holds_every_directive() {
    use Declaration::*;
    let file = parse(NEW_SYNTAX, FileId(0), Purpose::Rust, &mut Diagnostics::default()).unwrap();
    let text = |text: Option<Text<'static>>| text.map_or("-", |text| text.text.trim());
    let names = |names: &[Name]| Vec::from_iter(names.iter().map(|name| name.text)).join(" ");
    let shown = file.declarations.iter().map(|declaration| match declaration {
        Generics(code) | ErrorType(code) | TokenType(code) => code.text.trim().into(),
        Tree(span) | CaseInsensitive(span) | Stream(span) => NEW_SYNTAX[span.range()].into(),
        Skip { name, matcher: Matcher::Regex(regex) } => format!("{}={}", text(*name), regex.text),
        Skip { name, matcher: Matcher::Nested(pair, _) } => {
            format!("{}={}", text(*name), pair.concat())
        }
        SkipKind(name) => name.text.into(),
        Pattern { name, regex } => format!("{}={}", name.text, regex.text),
        Inline(list) | Flatten(list) | Contextual(list) | Layout(list, _) | Brackets(list) => {
            names(list)
        }
        Missing { token, value } => format!("{}={}", token.text, value.text.trim()),
        Symbols(_, list) => String::from_iter(list.iter().map(|one| {
            let words = one.words.as_ref().map_or("-", |words| &words.0);
            format!("[{} {} {} {words}]", one.name.text, text(one.tag), text(one.is))
        })),
        other => panic!("{other:?}"),
    });
    let expected = "'a; E; Tok<'a>; %tree; case-insensitive; stream; \
        [NUM i64 Tok::Num($$) -]['+' i64 Tok::Plus -]; [exp - - an expression][op - - -]; \
        -=a; COMMENT=b; COMMENT=c; COMMENT=\"(\"\")\"; BLANK; EOL IN OUT; '(' ')'; D=d; E={D}(?=e); \
        op; NUM \">>\"; NUM=0; '+'=1; [exp Expr - -]";
    assert_eq!(Vec::from_iter(shown).join("; "), expected);
    let add = &file.rules[0].alternatives[0];
    assert_eq!(text(add.variant), "Add");
    assert_eq!(Vec::from_iter(add.items.iter().map(|item| text(item.label))), ["l", "-", "r"]);
}

#[test]
fn every_directive_is_found_by_its_name() {
    for (name, directive) in DIRECTIVES {
        assert_eq!(Directive::named(name), directive, "{name}");
    }
}
