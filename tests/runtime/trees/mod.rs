//! `%tree`, the leaves of trees, and the views, in generated parsers.

mod actions;
mod c;
mod flatten;
use crate::support::Scratch;
use crate::support::engines::{ALL, LR, Program};

/// `shown!` is the leaves as `kind:text`, and `texts!` the texts of some views or nodes.
const MACROS: &str = r#"
    #[allow(unused_macros)]
    macro_rules! shown { ($leaves:expr, $text:expr) => {
        Vec::from_iter($leaves.map(|it| format!("{}:{}", it.kind().name(), it.text($text)))).join("|")
    } }
    #[allow(unused_macros)]
    macro_rules! texts {
        ($text:expr, views $all:expr) => { texts!($text, $all.into_iter().map(|it| it.node())) };
        ($text:expr, $all:expr) => { Vec::from_iter($all.into_iter().map(|it| it.text($text))).join(" ") };
    }"#;

const TOKENS: &str =
    r"%tree %token N /[0-9]+/ %skip COMMENT /#[a-z]*/ %skip COMMENT /@/ %skip / +/ %skip /\n/ ";

#[test]
fn leaves_are_all_of_the_input() {
    let mut program = Program::new(MACROS);
    program.add(
        ALL,
        &format!("{TOKENS} %% s: item*; item: '(' N N ')';"),
        r##"let text = "\u{feff} #a#b\n( 1@2)  \n";
        let tree = parse(text).unwrap();
        assert_eq!(tree.to_string(), "(s (item '(' N N ')'))");
        assert_eq!(
            shown!(tree.leaves(), text),
            "skipped:\u{feff}|skipped: |COMMENT:#a|COMMENT:#b|skipped:\n|'(':(|skipped: |N:1|COMMENT:@|N:2|')':)|skipped:  |skipped:\n"
        );
        let item = tree.token_at(11).unwrap().parent().unwrap();
        assert_eq!(shown!(item.leaves(), text), "'(':(|skipped: |N:1|COMMENT:@|N:2|')':)");
        let comment = tree.leaf_at(12).unwrap();
        assert_eq!((comment.kind(), comment.parent(), tree.token_at(12)), (LeafKind::COMMENT, item, None));
        assert_eq!((tree.leaf_at(4).unwrap().parent(), tree.leaf_at(text.len())), (tree.root(), None));
        assert_eq!(shown!(parse(" #a").unwrap().leaves(), " #a"), "skipped: |COMMENT:#a");
        assert_eq!(parse("").unwrap().leaves().len(), 0);

        let text = " #a(1 2)\n@";
        let mut tree = parse_tokens(Lexer::new(text)).unwrap();
        tree.extend_to(text.len());
        assert_eq!(shown!(tree.leaves(), text), "skipped: #a|'(':(|N:1|skipped: |N:2|')':)|skipped:\n@");"##,
    );
    program.add(
        LR,
        &format!("{TOKENS} %% s: item*; item: '(' N ')' | '(' error ')';"),
        r##"let text = "( 1 2 #a $ ) (3)";
        let tree = parse_recovering(text).0.unwrap();
        assert_eq!(tree.to_string(), "(s (item '(' error ')') (item '(' N ')'))");
        let error = ast::S::cast(tree.root()).unwrap().item().next().unwrap().error().unwrap();
        assert_eq!(
            shown!(error.leaves(), text),
            "dropped:1|skipped: |dropped:2|skipped: |COMMENT:#a|skipped: |dropped:$"
        );
        assert!(error.leaves().all(|leaf| leaf.parent() == error));"##,
    );
    program.add(
        LR,
        &format!("{TOKENS} %define parse.recovery repair %% s: item*; item: '(' N ')';"),
        r##"let text = "(1 #a\n(2)(3)$(4)";
        let tree = parse_recovering(text).0.unwrap();
        assert_eq!(
            shown!(tree.leaves().take(5), text),
            "'(':(|N:1|')':|skipped: |COMMENT:#a"
        );
        assert_eq!(shown!(tree.leaves().filter(|it| it.is_missing() || it.is_dropped()), text), "')':|dropped:$");"##,
    );
    program.run();
}

#[test]
fn views_find_their_parts_under_every_algorithm() {
    let mut program = Program::new(MACROS);
    program.add(
        ALL,
        r#"%tree %token N /[0-9]+/ NAME /[A-Z]+/ COMMA "," %skip / +/
        %inline sign range
        %rule parens(X): '(' X ')' ;
        %rule chain(X): X[links] | '>' X[links] chain(X) ;
        %%
        s: 'a' n?[start] ':' n?[end]                     %as Slice
         | 'b' n*[before] ';' n*[after]                  %as Lists
         | 'c' trailing_list(COMMA, n)[items]            %as Trailing
         | 'd' (n[keys] '=' n[values])* ';' (n[others] '=' n)*  %as Pairs
         | 'e' sign range[both] ("else" n)?[otherwise]   %as Inline
         | 'f' parens(separated_list(",", n[each]))[arguments] parens(NAME)[name]  %as Call
         | 'g' chain(n)                                  %as Chain
         | 'h' right                                     %as Recursive
         | 'i' n[type] n[node] n[self] n[a.b] n[a-b] N option self  %as Some
         | 'j' NAME[value]                               %as Either
         | 'k' n[value]                                  %as Either
         | node                                          %as Node
         ;
        sign: '+' | '-' ;
        range: n[low] '.' n[high] ;
        right: %empty | n ';' right ;
        node: 'l' ;  option: 'o' ;  self: 's' ;
        n: N ;"#,
        r#"macro_rules! with { ($text:ident = $input:literal, $variant:ident($it:ident) => $parts:expr, $expected:expr) => {{
            let ($text, tree) = ($input, parse($input).unwrap());
            let view = ast::S::cast(tree.root()).unwrap();
            assert_eq!(view.node(), tree.root());
            let ast::S::$variant($it) = view else { panic!("{view:?}") };
            assert_eq!($parts, $expected);
        }} }
        with!(t = "a : 2", Slice(it) => [texts!(t, views it.start()), texts!(t, views it.end())], ["", "2"]);
        with!(t = "a 1 :", Slice(it) => [texts!(t, views it.start()), texts!(t, views it.end())], ["1", ""]);
        with!(_t = "b 1 2 ; 3", Lists(it) => [it.before().count(), it.after().count(), it.n().count()], [2, 1, 3]);
        with!(t = "c 1, 2, 3,", Trailing(it) => [texts!(t, views it.items().rev()), texts!(t, it.comma())], ["3 2 1", ", , ,"]);
        with!(t = "d 1=2 3=4; 5=6", Pairs(it) =>
            [texts!(t, views it.keys()), texts!(t, views it.values()), texts!(t, views it.others())], ["1 3", "2 4", "5"]);
        with!(t = "e - 1 . 2 else 3", Inline(it) =>
            [texts!(t, it.sign()), texts!(t, views it.high()), texts!(t, views it.both()), texts!(t, views it.otherwise())],
            ["-", "2", "1 2", "3"]);
        with!(t = "f (1, 2) (X)", Call(it) =>
            [texts!(t, views it.arguments()), texts!(t, views it.each()), texts!(t, it.name())], ["1 2", "1 2", "X"]);
        with!(t = "g > 1 > 2 3", Chain(it) => texts!(t, views it.links()), "1 2 3");
        with!(t = "h 1; 2; 3;", Recursive(it) => texts!(t, views it.right().unwrap().all_n()), "1 2 3");
        with!(t = "i 1 2 3 4 5 6 o s", Some(it) => {
            let _: (ast::Option, ast::Self_) = (it.option().unwrap(), it.self__().unwrap());
            let labelled = [it.r#type(), it.node_(), it.self_(), it.a_b(), it.a_b_()];
            [texts!(t, views labelled.into_iter().flatten()), texts!(t, it.n_())]
        }, ["1 2 3 5 4", "6"]);
        with!(t = "k 1", Either(it) => [texts!(t, it.value()), texts!(t, it.name())], ["1", ""]);
        with!(_t = "l", Node(it) => it.node().to_string(), "(node 'l')");
        let tree = parse("k 1").unwrap();
        assert!(ast::Slice::cast(tree.root()).is_none() && ast::N::cast(tree.root()).is_none());"#,
    );
    // These conflict unless gen writes them out, `x*` as nothing or the `x+` that is there already.
    program.add(
        &["lalr"],
        r"%tree %token N /[0-9]/ %%
        s: '-'?[sign] (n[xs] n[ys])* N '!' | '-' N '?' | '+' (n n)+; n: '(' N ')' | N ',';",
        r#"let text = "-1,2,3,4,5!";
        let tree = parse(text).unwrap();
        let it = ast::S::cast(tree.root()).unwrap();
        let parts = [texts!(text, it.sign()), texts!(text, views it.xs()), texts!(text, views it.ys())];
        assert_eq!((parts, texts!(text, it.n_())), (["-", "1, 3,", "2, 4,"].map(String::from), "5".into()));
        assert_eq!(shown!(tree.leaves().rev().take(1), text), "'!':!");"#,
    );
    // A repair and `%contextual` ask the lexer in their own ways, and the list is one by an option.
    program.add(
        &["lalr"],
        r#"%tree %define parse.recovery repair %contextual AND %token AND "and" W /[a-z]+/
        %skip COMMENT /#[a-z]*/ %skip / / %% s: W ("and" s)?;"#,
        r##"let text = "and #a and b $ and c";
        let tree = parse_recovering(text).0.unwrap();
        assert_eq!(texts!(text, ast::S::cast(tree.root()).unwrap().all_w()), "and b c");
        assert_eq!(shown!(tree.leaves().take(4), text), "W:and|skipped: |COMMENT:#a|skipped: ");
        assert_eq!(String::from_iter(tree.leaves().map(|leaf| leaf.text(text))), text);"##,
    );
    program.run();
}

#[test]
fn the_files_rust_and_the_scanners_actions_are_kept() {
    let mut program = Program::new(MACROS);
    program.scratch.write(
        "s.l",
        r#"%x COMMENT
%%
[0-9]+         { *count += 1; return Token::N(double(yytext.parse()?)); }
"("            { yymore(); BEGIN(COMMENT); }
<COMMENT>[^)]  yymore();
<COMMENT>")"   BEGIN(INITIAL);
"!"            { yyless(0); BEGIN(COMMENT); return EMPTY; }
" "            ;
"."            yyterminate();
"#,
    );
    program.add(
        ALL,
        r#"%tree %lexer "s.l" %parse-param { count: &mut u32 } %initial-action { *count = 0; }
        %token <u8> N %token EMPTY
        %% s: (N | EMPTY)*;
        %% fn double(n: u8) -> u8 { 2 * n }"#,
        r#"let (text, mut count) = ("1 (a b)2!). 3", 9);
        let tree = parse(text, &mut count).unwrap();
        assert_eq!(shown!(tree.leaves(), text), "N:1|skipped: |skipped:(a b)|N:2|EMPTY:|skipped:!)|skipped:. 3");
        assert!(count == 2 && !tree.leaves().any(Leaf::is_missing));
        assert_eq!(Lexer::new("21").next_token(&mut count).unwrap().0.unwrap(), Token::N(42));
        assert_eq!(parse("300", &mut count).unwrap_err().kind(), ParseErrorKind::Lexical);"#,
    );
    program.add(
        ALL,
        "%{ pub enum Own<'a> { Word(&'a str), Stop } %} %tree %token-type { Own<'input> }
        %token <&'input str> W %is { Own::Word($$) } %token '.' %is { Own::Stop } %% s: W+ '.';",
        r#"let tree = parse_tokens([(Own::Word("a"), 1..2), (Own::Stop, 2..3)]).unwrap();
        assert_eq!(shown!(tree.leaves(), " a."), "skipped: |W:a|'.':.");"#,
    );
    program.scratch.write("b.l", "%option bytes\n%%\n[0-9]+ return N;\n\\xff ;\n");
    program.add(
        &["lalr", "ll1"],
        r#"%{ #[derive(Debug)] pub struct Fault; impl From<ParseError> for Fault { fn from(_: ParseError) -> Self { Self } } %}
        %tree %lexer "b.l" %generics { A: Copy } %parse-param { any: A } %error-type { Fault }
        %define api.value.type {u8} %token N %start s pair
        %% s: N*; pair: N[first] N;"#,
        r#"let tree = parse_pair(b"1\xff2\xff", ()).unwrap();
        assert_eq!(Vec::from_iter(tree.leaves().map(|leaf| leaf.span().end)), [1, 2, 3, 4]);
        assert_eq!(ast::Pair::cast(tree.root()).unwrap().first(), tree.token_at(0));
        assert!(matches!(parse_pair(b"1", ()), Err(Fault)));"#,
    );
    program.run();
}

#[test]
fn a_deep_tree_needs_no_stack() {
    let body = r#"
        let text = "( ".repeat(100_000) + &"x ".repeat(100_000);
        let tree = parse_recovering(&text).0.unwrap().clone();
        let last = tree.token_at(text.len() - 2).unwrap();
        assert_eq!(last.ancestors().count(), 100_002);
        assert_eq!(ast::List::cast(last.parent().unwrap()).unwrap().all_x().count(), 100_000);
        assert_eq!(tree.leaves().filter(|leaf| leaf.is_missing()).count(), 100_000);
        assert_eq!(format!("{tree:?}").matches("(list").count(), 100_000);"#;
    let grammar = "%tree %define parse.recovery repair %token X /x/ %skip / / \
                   %% s: '(' s ')' | list; list: X | list X;";
    Scratch::new().try_parser(grammar, &[], body);
}

#[test]
fn the_flag_alone_adds_no_name_and_no_kind_of_node() {
    let main = r#"
        include!("parser.rs");
        struct Leaf; struct LeafKind; mod ast {}
        fn main() {
            let (_, _, tree) = (Leaf, LeafKind, parse(" a ").unwrap());
            match tree.root().kind() { NodeKind::Token(_) | NodeKind::Error => panic!(), NodeKind::s => {} }
            assert_eq!(Vec::from_iter(tree.leaves().map(|leaf| leaf.is_skipped())), [true, false, true]);
        }"#;
    let scratch = Scratch::new();
    scratch.write("parser.y", "%skip / / %% s: 'a' { f(); };").lrgen(&["parser.y", "--tree"]).ok();
    scratch.compile_and_run(main);
}

#[test]
fn a_grammar_in_c_gets_views_with_a_scanner_in_either_language() {
    let grammar = r#"%{ #include "node.h" %} %union { struct node *node; char *text; }
        %token <text> NAME %type <node> list call
        %% list: %empty { $$ = NULL; } | list call { $$ = cons($1, $2); };
        call: NAME { enter($1); } '(' list[inner] ')' { $$ = make($1, $inner); };"#;
    let body = r#"let text = "f(g() h())";
        let tree = parse(text).unwrap();
        let call = ast::List::cast(tree.root()).unwrap().call().unwrap();
        let names = call.inner().unwrap().all_call().map(|it| it.name().unwrap().text(text));
        assert_eq!(Vec::from_iter(names), ["g", "h"]);"#;
    let in_c =
        "%{\n#include <string.h>\n%}\n%%\n[a-z]+ { yylval.text = strdup(yytext); return NAME; }";
    let in_rust = "%field { count: usize }\n%%\n[a-z]+ { self.count += 1; if self.count > 3 { return Err(\"enough\"); } return NAME; }";
    for (scanner, takes_four) in [(in_c, true), (in_rust, false)] {
        let scratch = Scratch::new();
        scratch.write("s.l", format!("{scanner}\n[()] return yytext[0];\n\" \" ;\n"));
        let body = format!(r#"{body} assert_eq!(parse("a()b()c()d()").is_ok(), {takes_four});"#);
        scratch.try_parser(grammar, &["--views", "--lexer", "s.l"], &body);
    }
}

#[test]
fn a_useless_symbol_has_no_view_and_the_command_takes_the_grammar() {
    let grammar = "%tree %skip BLANK / /
        %% s: 'a' %as A | never %as Never | 'b' never %as B; never: never 'n'; unused: 'u' %as U;";
    let body =
        r#"assert!(matches!(ast::S::cast(parse("a").unwrap().root()), Some(ast::S::A(_))));"#;
    let scratch = Scratch::new();
    scratch.try_parser(grammar, &["--tree"], body);
    let printed = scratch.lrgen_with_input(&["parse", "parser.y", "--format=sexp"], " a").ok();
    assert_eq!(printed, "(s 'a')\n");
}

#[test]
fn nonterminals_whose_views_would_share_a_name_get_distinct_ones() {
    let grammar =
        "%tree %skip / / %% s: IfStmt if_stmt IF_STMT; if_stmt: 'a'; IfStmt: 'b'; IF_STMT: 'c';";
    let body = r#"let tree = parse("bac").unwrap();
        let child = |index| tree.root().child(index).unwrap();
        assert!(ast::IfStmt_::cast(child(0)).is_some() && ast::IfStmt::cast(child(0)).is_none());
        assert!(ast::IfStmt::cast(child(1)).is_some() && ast::IfStmt__::cast(child(2)).is_some());"#;
    Scratch::new().try_parser(grammar, &[], body);
}

#[test]
fn what_a_tree_cannot_have_is_refused_at_its_place() {
    let scratch = Scratch::new();
    let nested = "twice(".repeat(40) + "'a'" + &")".repeat(40);
    let mut messages = String::new();
    for grammar in [
        "%tree\n%%\ns: 'a' { $$ = 1; } 'b' { g($$) } | t { h($t); YYACCEPT; };\nt: 'c';",
        "%tree\n%type <u8> s\n%%\ns: 'a';",
        "%tree\n%%\ns: 'a' %as A\n | 'b';",
        "%tree\n%%\ns: if_stmt ifStmt %as S;\nif_stmt: 'a';\nifStmt: 'b';",
        "%tree\n%inline op\n%%\ns: op;\nop: '+' %as Plus;",
        "%tree\n%rule l(X): X | X l(X)[rest];\n%%\ns: l('a');",
        "%tree\n%option stream\n%skip / /\n%%\ns: 'a';",
        "%tree\n%{ mod ast {} %}\n%%\ns: 'a';",
        "%%\ns: 'a' %as A;",
    ] {
        messages += &scratch.write("g.y", grammar).lrgen(&["g.y", "-Werror,error=hints"]).failed();
    }
    insta::assert_snapshot!(messages);
    let huge = format!("%tree %rule twice(X): X X; %% s: {nested};");
    assert!(scratch.write("g.y", huge).lrgen(&["g.y"]).failed().contains("too many parts"));
}

#[test]
fn an_error_node_covers_only_what_it_has_passed_over() {
    let body = r#"let texts = |text| {
            let tree = parse_recovering(text).0.unwrap();
            Vec::from_iter(tree.root().descendants().map(|it| it.text(text))).join("|")
        };
        assert_eq!(texts(";"), ";|||;");
        assert_eq!(texts("1 2;"), "1 2;|1 2|1 2|;");"#;
    let grammar = format!("{TOKENS} %% s: N ';' | bad ';'; bad: error;");
    Program::new("").add(&["lalr", "glr", "code"], &grammar, body).run();
}

#[test]
fn a_walk_skips_children_and_a_rewriter_takes_edits_in_any_order() {
    let body = r##"let text = "(1 2) #a\n(3 4)";
        let (tree, mut rewriter) = (parse(text).unwrap(), yy::Rewriter::new(text));
        let (mut walk, mut seen) = (tree.root().walk(), String::new());
        while let Some(event) = walk.next() {
            match event {
                yy::Event::Enter(node) if node.text(text) == "(1 2)" => walk.skip_children(),
                yy::Event::Enter(_) => {}
                yy::Event::Leave(node) => seen += &format!("{} ", node.kind().name()),
            }
        }
        assert_eq!(seen, "item '(' N N ')' item s ");

        rewriter.replace(tree.token_at(10).unwrap().span(), "three");
        rewriter.insert(10, "a");
        rewriter.remove(0..6);
        rewriter.insert(10, "b");
        rewriter.insert(11, "!");
        assert_eq!(rewriter.clone().finish().unwrap(), "#a\n(abthree! 4)");
        rewriter.insert(3, "x");
        assert_eq!(rewriter.finish().unwrap_err().to_string(), "the edits at 0..6 and 3..3 overlap");
        let mut rewriter = yy::Rewriter::new("é");
        rewriter.remove(1..2);
        assert_eq!(rewriter.finish(), Err(yy::RewriteError::OutOfText((1..2).into())));"##;
    let grammar = format!("{TOKENS} %% s: item*; item: '(' N N ')';");
    Program::new("").add(&["lalr", "code"], &grammar, body).run();
}

#[test]
fn a_wide_or_deep_tree_is_crossed_at_once_and_offsets_may_be_large() {
    let body = r#"fn is_shared<T: Send + Sync + std::panic::UnwindSafe>(_: &T) {}
        let count = 70_000;
        let text = "1 ".repeat(count) + &"- ".repeat(count) + "2 @";
        let tree = parse(&text).unwrap();
        is_shared(&tree);
        for index in (0..count).step_by(7) {
            let number = tree.root().child(index).unwrap();
            assert_eq!((number.span().start, number.parent()), (2 * index, Some(tree.root())));
            assert_eq!(number.next_sibling().unwrap().previous_sibling(), Some(number));
            let minus = tree.token_at(2 * (count + index)).unwrap();
            assert_eq!(minus.parent().unwrap().leaves().len(), 2 * (count - index) + 1);
            assert_eq!(tree.leaf_at(text.len() - 2).unwrap().previous().unwrap().text(&text), "2");
        }

        let far = usize::MAX >> (usize::BITS / 3);
        let tree = parse_tokens([(Token::N, 1..2), (Token::Minus, far..far + 1), (Token::N, far + 2..far + 3)]).unwrap();
        assert_eq!((tree.root().span().range(), tree.root().child(1).unwrap().span().start), (1..far + 3, far));
        assert_eq!(tree.leaf_at(far + 1).unwrap().span().range(), far + 1..far + 2);"#;
    let grammar = format!("{TOKENS} %% s: N* minus; minus: '-' (minus | N);");
    Program::new("").add(&["lalr", "code"], &grammar, body).run();
}
