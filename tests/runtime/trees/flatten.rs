//! `%flatten`, in generated parsers and in the commands.

use super::MACROS;
use crate::support::Scratch;
use crate::support::engines::{ALL_AND_CODE, LR, Program};

const LEVELS: &str = "%tree %token N /[0-9]+/ %skip / +/ %flatten expr term factor
    %%
    expr: term | expr[left] '+' term[right] %as Binary ;
    term: factor | term[left] '*' '*'? factor[right] %as Binary ;
    factor: N %as Number | '(' expr ')' %as Group | list %as List ;
    list: '[' factor* ']' ;";

#[test]
fn the_levels_are_one_node_and_one_view() {
    let mut program = Program::new(MACROS);
    program.add(
        &["lalr", "glr", "code"],
        LEVELS,
        r#"let text = "1 + 2 ** ([3 4])";
        let tree = parse(text).unwrap();
        assert_eq!(
            tree.to_string(),
            "(expr (expr N) '+' (expr (expr N) '*' '*' (expr '(' (expr (list '[' (expr N) (expr N) ']')) ')')))"
        );
        match tree.root().kind() { NodeKind::expr => {} NodeKind::list | NodeKind::Token(_) | NodeKind::Error => panic!() }
        let Some(ast::Expr::Binary(sum)) = ast::Expr::cast(tree.root()) else { panic!() };
        assert!(matches!(sum.left(), Some(ast::Expr::Number(_))));
        let Some(ast::Expr::Binary(power)) = sum.right() else { panic!() };
        assert_eq!(texts!(text, views power.left()), "2");
        let Some(ast::Expr::Group(group)) = power.right() else { panic!() };
        let Some(ast::Expr::List(list)) = group.expr() else { panic!() };
        assert_eq!(texts!(text, views list.factor()), "3 4");
        assert_eq!(parse("7").unwrap().to_string(), "(expr N)");"#,
    );
    program.flags.clear();
    // The first is useless, and without `%as` the view is a struct. An option that is written out
    // leaves a rule of one symbol, which is still no rule that only passes it on.
    program.add(
        ALL_AND_CODE,
        "%tree %skip / / %flatten value outer inner %start outer
        %% outer: inner '!'? | '-' negated; negated: outer; inner: 'a' | '(' inner ')'; value: 'v';",
        r#"let tree = parse("-(a)").unwrap();
        assert_eq!(tree.to_string(), "(value '-' (negated (value (value '(' (value 'a') ')'))))");
        let outer = ast::Value::cast(tree.root()).unwrap().negated().unwrap().outer().unwrap();
        assert_eq!(texts!("-(a)", views outer.inner().unwrap().inner()), "a");"#,
    );
    program.add(
        LR,
        &format!("%define parse.recovery repair {LEVELS}"),
        r#"let text = "(1 + ";
        let tree = parse_recovering(text).0.unwrap();
        assert_eq!(tree.to_string(), "(expr '(' (expr (expr N) '+' (expr N)) ')')");
        let (tree, errors) = tree.reparse("(1 + 2*3)", 5..5, 4);
        assert!(errors.is_empty());
        assert_eq!(tree.unwrap().to_string(), parse("(1 + 2*3)").unwrap().to_string());"#,
    );
    program.run();
}

#[test]
fn the_commands_show_the_tree_that_the_parser_builds() {
    let scratch = Scratch::new();
    scratch.write("g.y", LEVELS).write("in.txt", "(1) + 2");
    let printed = scratch.lrgen(&["parse", "g.y", "in.txt", "--format=sexp"]).ok();
    assert_eq!(printed, "(expr (expr '(' (expr N) ')') '+' (expr N))\n");
    let derivation = scratch.lrgen(&["parse", "g.y", "in.txt", "--format=leftmost"]).ok();
    assert!(derivation.contains("=> factor '+' term\n"), "{derivation}");
    scratch.lrgen(&["test", "g.y", "in.txt", "--update"]).ok();
    assert_eq!(
        scratch.read("in.txt.tree"),
        "expr\n  expr\n    \"(\"\n    expr > N \"1\"\n    \")\"\n  \"+\"\n  expr > N \"2\"\n"
    );
    scratch.lrgen(&["fmt", "g.y"]).ok();
    assert!(scratch.read("g.y").contains("%flatten expr term factor\n"));
}

#[test]
fn misuse_is_refused_at_its_place() {
    let scratch = Scratch::new();
    let mut messages = String::new();
    for declarations in [
        "%tree %flatten",
        "%tree %flatten s",
        "%tree %flatten s 'a' missing",
        "%tree %inline t %flatten s t",
        "%tree %flatten s t %flatten u t",
        "%flatten s t",
    ] {
        let grammar = format!("{declarations}\n%%\ns: t; t: u; u: 'a';");
        messages += &scratch.write("g.y", grammar).lrgen(&["g.y", "-Werror,error=hints"]).failed();
    }
    for rules in ["s: t %as T; t: 'a' %as A;", "s: t | 'b' %as B; t: 'a';"] {
        let grammar = format!("%tree %flatten s t\n%%\n{rules}");
        messages += &scratch.write("g.y", grammar).lrgen(&["g.y"]).failed();
    }
    insta::assert_snapshot!(messages);
}
