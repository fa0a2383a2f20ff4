//! What grammar texts resolve to. Their diagnostics are tested in `tests/grammar/errors`.

use crate::diagnostics::{Style, render};
use crate::grammar::{Fragment, LrType, Origin, Spec};
use crate::options::{Algorithm, Purpose};
use crate::pipeline::Job;
use crate::support::random::Random;

fn read(job: &mut Job, text: &str, purpose: Purpose) -> (Option<Spec>, String) {
    let file = job.sources.add("test.y".into(), text.into());
    let spec = job.grammar(file, purpose).ok();
    let diagnostics = job.diagnostics.take();
    (spec, diagnostics.iter().map(|one| render(one, &job.sources, Style::Plain)).collect())
}

/// A Rust grammar that draws no diagnostic.
#[track_caller]
fn clean(text: &str) -> Spec {
    let (spec, messages) = read(&mut Job::default(), text, Purpose::Rust);
    assert_eq!(messages, "");
    spec.unwrap()
}

/// The symbols that have a value, with their types.
fn types(text: &str) -> String {
    let Spec { grammar, types, .. } = clean(text);
    let all =
        grammar.symbols.iter().map(|s| format!("{}: {}", s.name, types[s.ty].replace("yy::", "")));
    Vec::from_iter(all.filter(|line| !line.ends_with(": ()"))).join("; ")
}

/// Each written rule with its action, whose references are in angle quotes.
fn rules(text: &str) -> Vec<String> {
    let Spec { grammar, .. } = clean(text);
    let show = |fragment: &Fragment| match fragment {
        Fragment::Text(code) => code.text.clone(),
        Fragment::Result(_) => "«$»".into(),
        Fragment::ResultSpan(_) => "«@»".into(),
        Fragment::Value { position, .. } => format!("«{position}»"),
        Fragment::Span { position, .. } => format!("«@{position}»"),
        Fragment::Control(control, _) => format!("«{control:?}»"),
    };
    let rules = grammar.rule_ids().skip(1).map(|id| match &grammar.rules[id].action {
        Some(action) => {
            let code: String = action.fragments.iter().map(show).collect();
            format!("{} {{{code}}}", grammar.rule_text(id))
        }
        None => grammar.rule_text(id),
    });
    rules.collect()
}

#[test]
fn user_code_keeps_its_place() {
    let text = "%token < Box<V> > A %token <V> B %parse-param { mut p: &u8 } %type <u8> s\n%%\n\
        s: A[x] B (B A)* { $$ = f($1, @B, @$, $3) };";
    let spec = clean(text);
    let at = |span: crate::diagnostics::Span| &text[span.range()];
    let rule = &spec.grammar.rules[spec.grammar.rule_ids().nth(1).unwrap()];
    let uses = Vec::from_iter(rule.occurrences.iter().map(|one| at(one.span)));
    assert_eq!(uses[1..], ["B", "(B A)*"]);
    let action = rule.action.as_ref().unwrap();
    assert_eq!(action.names, [(1, "x".into()), (2, "B".into())]);
    let written = action.fragments.iter().map(|fragment| match *fragment {
        Fragment::Text(ref code) if code.text == at(code.span) => &code.text,
        Fragment::Text(_) => "moved",
        Fragment::Result(span) | Fragment::ResultSpan(span) | Fragment::Control(_, span) => {
            at(span)
        }
        Fragment::Value { span, .. } | Fragment::Span { span, .. } => at(span),
    });
    assert_eq!(String::from_iter(written), at(action.span));
    assert_eq!((at(spec.params[0].name_span), at(spec.params[0].ty_span)), ("p", "&u8"));

    let origins = spec.types.entries().skip(1).map(|(id, ty)| {
        let origin = &spec.type_origins[id];
        let parts = origin.parts.iter().map(|(range, _)| range.start);
        format!("{ty} at {} {:?}", at(origin.span), Vec::from_iter(parts))
    });
    let expected = [
        "Box<V> at Box<V> []",
        "V at V []",
        "u8 at u8 []",
        "(V, Box<V>) at V [1, 4]",
        "yy::Vec<(V, Box<V>)> at V [8]",
    ];
    assert_eq!(Vec::from_iter(origins), expected);
}

#[test]
fn only_real_references_are_replaced() {
    for code in [
        r##" f("$1 @1", r#"$$"#, '$', b'@'); /* $1 /* $9 */ @$ */ "##,
        " match n { n @ 1..=9 | n@Some(_) | n @10 => 'a: loop { break 'a } } ",
        " macro_rules! m { ($x:expr, $($y:tt)*) => { $x } } x.yyerrok(); ",
    ] {
        assert_eq!(rules(&format!("%%\ns: 'a' {{{code}}};")), [format!("s: 'a' {{{code}}}")]);
    }
    let text = "%token <(u8, u8)> A a.b\n%type <u8> s\n%%\n\
        s[top]: A[x] a.b { $top = $x.0 + $[a.b].1 + $<u8>-1; f(@$, @x, return @2); \
        if YYRECOVERING ( ) { yyerrok; yyclearin(); YYERROR } };";
    let expected = "s: A a.b { «$» = «1».0 + «2».1 + «-1»; f(«@», «@1», return «@2»); \
        if «Recovering» { «ErrOk»; «ClearIn»; «Error» } }";
    assert_eq!(rules(text), [expected]);
}

#[test]
fn a_string_and_a_rule_of_one_name_are_two_symbols() {
    assert_eq!(
        rules("%%\nlist: \"list\" | list list(\"list\") ';'")[1],
        "list: list list(\"list\") ';'"
    );
}

#[test]
fn symbols_are_numbered_as_in_bison() {
    let text = "%left A B\n%token C\n%token A END 0 \"eof\" D 300\n%type <u8> t\n%%\n\
        s: A B C D '\\x41' {} <u8>{ 1 } t { f($7) }; t: s { 1 } | 'A' { 2 };";
    let grammar = clean(text).grammar;
    let symbols = grammar
        .symbols
        .iter()
        .map(|s| format!("{}{}", s.name, s.code.map_or("".into(), |c| format!("={c}"))));
    assert_eq!(
        Vec::from_iter(symbols).join(" "),
        "\"eof\"=0 error=256 $undefined=301 B=302 C=303 A=304 D=300 'A'=65 $accept s $@1 @2 t"
    );
}

#[test]
fn types_have_one_spelling() {
    let text = "%union { name: &str, f: Box<dyn Fn(&u8, u8)->u8>; }\n\
        %token <name> A < & 'input  str > B <f> F <[u8;1<<2]> G\n%type <std::vec::Vec< &'_ str>> s\n\
        %%\ns: A+ | B* F G;";
    let expected = "A: &'input str; B: &'input str; F: Box<dyn Fn(&u8, u8) -> u8>; G: [u8; 1<<2]; \
        s: std::vec::Vec<&'input str>; A+: std::vec::Vec<&'input str>; B*: std::vec::Vec<&'input str>";
    assert_eq!(types(text), expected);
}

#[test]
fn parameters_come_in_any_grouping() {
    let text = "%parse-param { a: &mut Map<K, V>, mut b: fn(u8, u8) -> u8 } { c: &str }\n\
        %lex-param { x: u8 }\n%param { d: ::m::T, }\n%%\ns: 'a';";
    let params = clean(text).params.into_iter().map(|p| format!("{} is {}", p.name, p.ty));
    let expected = ["a is &mut Map<K, V>", "b is fn(u8, u8) -> u8", "c is &str", "d is ::m::T"];
    assert_eq!(Vec::from_iter(params), expected);
}

#[test]
fn the_default_type_goes_where_there_are_values() {
    let rules = "%%\ninput: %empty | input line; line: '\\n' | e '\\n' { println!(\"{}\", $1) };\n\
        e: NUM | e PLUS e { $$ = $1 + $3; };";
    let (tokens, patterns) = ("%token NUM PLUS", r"%token NUM /[0-9]+/ PLUS /\+/");
    let float = "%define api.value.type {f64}";
    assert_eq!(
        types(&format!("{tokens} {rules}")),
        "NUM: i32; PLUS: i32; input: i32; line: i32; e: i32"
    );
    assert_eq!(types(&format!("{float} {tokens} {rules}")), "NUM: f64; PLUS: f64; e: f64");
    assert_eq!(types(&format!("{float} {patterns} {rules}")), "NUM: f64; e: f64");
}

#[test]
fn a_mid_rule_action_takes_its_type_from_its_uses() {
    let text = "%token <u8> A\n%%\ns: A { $<i8>$ = 1; } { 2 } { ($1, $1) } { f() } A { f($2, $<u16>3, $4) };";
    assert_eq!(types(text), "A: u8; @1: i8; @2: u16; @3: (u8, u8)");
}

#[test]
fn shorthand_expands_once_after_the_written_rules() {
    let text = "%token <u8> N\n%%\ns: N* ';' t | list(N) (',' N N)?; t: ';'+;";
    let expected = [
        "s: N* ';' t",
        "s: N* (',' N N)?",
        "t: ';'+",
        "N*: %empty { yy::Vec::new() }",
        "N*: N* N { yy::append(&mut «1», «2»); «1» }",
        "(',' N N): ',' N N {(«2», «3»)}",
        "(',' N N)?: %empty { yy::None }",
        "(',' N N)?: (',' N N) { yy::Some(«1») }",
        "';'+: ';' { yy::list_of(()) }",
        "';'+: ';'+ ';' { yy::append(&mut «1», ()); «1» }",
    ];
    assert_eq!(rules(text), expected);
    let grammar = clean(text).grammar;
    let lists = grammar.symbols.iter().filter(|symbol| symbol.origin == Origin::Repetition);
    assert_eq!(Vec::from_iter(lists.map(|symbol| &symbol.name)), ["N*", "';'+"]);
}

#[test]
fn shorthand_types_are_inferred() {
    let declarations = "%token <u8> N <char> C\n\
        %rule parens(X): '(' X ')';\n\
        %rule maybe(X): %empty { None } | X { Some(Box::new($1)) };\n\
        %rule all(X): X { vec![$1] } | all(X) X { $1.push($2); $1 };\n\
        %rule map(K, V) <Map<K, Vec<V>>>: K V+ { f($1, $2) };\n\
        %rule list(X) <usize>: X* { $1.len() };\n";
    for (item, expected) in [
        ("parens(N?)", "Option<u8>"),
        ("maybe(C)", "Option<Box<char>>"),
        ("all(N ',' C)", "Vec<(u8, char)>"),
        ("map(C, ';')", "Map<char, Vec<()>>"),
        ("list(N)", "usize"),
        ("separated_list(',' | ';', delimited('(', N, ')'))", "Vec<u8>"),
        ("(N[n] C[c] { ($c, $n) } | C N)+", "Vec<(char, u8)>"),
        ("<i8>('+' { 1 } | '-' { -1 })?", "Option<i8>"),
    ] {
        let text = format!("{declarations}%type <{expected}> s\n%%\ns: {item};");
        let (spec, messages) = read(&mut Job::default(), &text, Purpose::Rust);
        let grammar = spec.unwrap_or_else(|| panic!("{messages}")).grammar;
        let rule = &grammar.rules[crate::grammar::RuleId(1)];
        assert_eq!(grammar.symbols[rule.rhs[0]].ty, grammar.symbols[rule.lhs].ty, "{item}");
    }
}

#[test]
fn options_override_directives() {
    let settings = |algorithm, define: &[(&str, &str)]| {
        let mut job = Job::default();
        job.options.algorithm = algorithm;
        job.options.defines =
            define.iter().map(|&(name, value)| (name.into(), value.into())).collect();
        let text = "%glr-parser %define lr.type ielr %define parse.max-depth 50\n%%\ns: 'a';";
        let settings = read(&mut job, text, Purpose::Rust).0.unwrap().settings;
        (settings.algorithm, settings.lr_type, settings.max_depth)
    };
    assert_eq!(settings(None, &[]), (Algorithm::Glr, LrType::Ielr, Some(50)));
    assert_eq!(settings(Some(Algorithm::Slr), &[]), (Algorithm::Slr, LrType::Slr, Some(50)));
    let defines = [("lr.type", "canonical-lr"), ("parse.max-depth", "7")];
    assert_eq!(settings(None, &defines), (Algorithm::Glr, LrType::Canonical, Some(7)));
}

const EVERYTHING: &str = r#"%{ use a::b; /* é */ %}
%union { n: f64, s: &'input str }
%parse-param { v: &mut Map<String, f64> }
%define lr.type ielr
%token <n> NUM 300 "number" /[0-9/]+/ { f(yytext) } <s> ID _("näme")
%skip / +/
%type <n> e
%left '+' '\n' "x"
%start s e
%rule two(X, Y) <(X, Y)>: X Y { ($1, $2) } | '(' two(Y, X) ')' %prec '+' { f('}') };
%%
s: e[a] { $<n>$ = $a; }[m] ID* { f($m, @$, $[ID], $<n>0); YYABORT; } | two(ID?, e) | %empty | error %?{ g() };
e: e '+' e %dprec 1 %merge <m> { $1 + $3 } | NUM %expect 0 | separated_list(',', (ID | 'é' ID)+) { 1. }
%%
fn f() {}
"#;

#[test]
fn mutated_grammars_never_panic() {
    check_mutations(600);
}

#[test]
#[ignore = "slow"]
fn many_more_mutated_grammars_never_panic() {
    check_mutations(1500);
}

/// Whatever is accepted keeps the promises that the backend relies on.
fn check_mutations(count: usize) {
    assert!(read(&mut Job::default(), EVERYTHING, Purpose::Rust).0.is_some());
    let chars: Vec<char> = EVERYTHING.chars().collect();
    let mut random = Random::new(1);
    let mut accepted = 0;
    for _ in 0..count {
        let mut text = chars.clone();
        for _ in 0..=random.below(2) {
            let (at, from) = (random.below(text.len()), random.below(chars.len()));
            let removed = at..text.len().min(at + random.below(6));
            text.splice(removed, chars[from..].iter().copied().take(random.below(6)));
        }
        if random.below(10) == 0 {
            text.truncate(random.below(text.len()));
        }
        let text = String::from_iter(text);
        let purpose =
            *random.pick(&[Purpose::Rust, Purpose::Rust, Purpose::Inspect, Purpose::Tree]);
        let mut job = Job::default();
        job.diagnostics.policy.apply("everything").unwrap();
        match read(&mut job, &text, purpose) {
            (None, messages) => assert!(messages.contains("error: "), "{text}"),
            (Some(spec), _) if purpose == Purpose::Rust => {
                assert!(is_well_typed(&spec), "{text}");
                accepted += 1;
            }
            _ => {}
        }
    }
    assert!(accepted > count / 15, "{accepted}");
}

fn is_well_typed(Spec { grammar, types, .. }: &Spec) -> bool {
    let type_of = |symbol: crate::grammar::SymbolId| types[grammar.symbols[symbol].ty].as_str();
    grammar.rule_ids().map(|id| &grammar.rules[id]).all(|rule| {
        let (lhs, visible) = (type_of(rule.lhs), rule.context.as_ref().unwrap_or(&rule.rhs));
        let Some(action) = &rule.action else {
            return lhs == "()" || rule.rhs.first().is_some_and(|&first| type_of(first) == lhs);
        };
        action.fragments.iter().all(|fragment| match *fragment {
            Fragment::Result(_) => lhs != "()",
            Fragment::Value { position: n @ 1.., .. } => type_of(visible[n as usize - 1]) != "()",
            _ => true,
        })
    })
}
