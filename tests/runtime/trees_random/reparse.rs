//! `reparse` must give what a whole parse gives, through long runs of edits that break a text and
//! mend it again.

use crate::support::engines::Program;

/// `edits!` takes pieces of valid text, more to type, and a function that tells a node's parts.
const EDITS: &str = r#"
    macro_rules! edits { ($rounds:expr, $phrases:expr, $typed:expr, $parts:expr) => {{
        let mut seed = 0x9e37_79b9_7f4a_7c15_u64;
        let mut below = move |bound: usize| {
            seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            (seed >> 33) as usize % bound
        };
        let shown = |(tree, errors): &(Option<Tree>, Vec<ParseError>)| {
            let mut lines = Vec::from_iter(errors.iter().map(|it| format!("{it:?}")));
            for node in tree.iter().flat_map(|tree| tree.root().descendants()) {
                let facts = (node.children().len(), node.has_error(), $parts(node));
                lines.push(format!("{:?} {:?} {facts:?}", node.kind(), node.span()));
            }
            lines.extend(tree.iter().flat_map(Tree::leaves).map(|leaf| format!("{leaf:?}")));
            lines
        };
        let mut text = String::new();
        while text.len() < 14_000 {
            text += $phrases[below($phrases.len())];
        }
        let (mut tree, mut undos, mut broken) = (parse(&text).ok(), Vec::new(), 0);
        assert!(tree.is_some());
        for round in 0..$rounds {
            let (range, new): (std::ops::Range<usize>, String) = if undos.len() > below(4) {
                undos.pop().unwrap()
            } else {
                let start = if below(8) == 0 { text.len() * below(2) } else { below(text.len()) };
                let (start, len, new) = match below(3) {
                    0 => (text[..start].rfind('\n').map_or(0, |it| it + 1), 0, $phrases[below($phrases.len())]),
                    _ => (start, [0, 0, 1, 2, 30, 3000][below(6)], $typed[below($typed.len())]),
                };
                let range = start..text.len().min(start + len);
                undos.push((start..start + new.len(), text[range.clone()].to_owned()));
                (range, new.into())
            };
            text.replace_range(range.clone(), &new);
            let whole = parse_recovering(&text);
            // The marks of a whole parse may have been left by the states as code.
            let fresh = whole.0.clone().filter(|_| round % 3 == 0);
            let again = tree.map_or_else(|| whole.clone(), |it| it.reparse(&text, range.clone(), new.len()));
            let (got, wanted) = (shown(&again), shown(&whole));
            let first = got.iter().zip(&wanted).find(|pair| pair.0 != pair.1);
            assert!(got == wanted, "edit {round}, {range:?} to {new:?}: {first:?}");
            broken += usize::from(!again.1.is_empty());
            tree = fresh.or(again.0);
        }
        assert!(0 < broken && broken < $rounds, "{broken}");
    }} }"#;

const BLOCKS: &str = r#"
    %tree %token NAME /[a-z]+/ TEXT /'[^']*'/ %skip COMMENT /#[^\n]*/ %skip /[ ]+/
    %layout NEWLINE INDENT DEDENT %brackets '(' ')' %token LET "let" %contextual LET %left '+'
    %%
    file: line?[first] ('!' NEWLINE)? ;
    %rule tail(X): %empty | X tail(X) ;
    line: item item*[more] ;
    item: "let" NAME[left] '=' value NEWLINE
        | value ':' NEWLINE INDENT item tail(item)[more] DEDENT
        | value? ';' NEWLINE ;
    value: NAME | TEXT | value '+' value | '(' (value[more] ',')* value? ')' ;"#;

const BLOCK_PHRASES: &str = r#"["let let = (a, let,\n b) + 'c'\n", "a:\n  b;\n  # note\n  (c):\n    ;\n    d;\n", "\n", "a + b + c; # x\n"]"#;

/// What `(a` is shows only after the bracket, and a comment reaches as far as it is balanced.
const SPLITS: &str = r#"
    %tree %token NAME /[a-z]+/ %skip COMMENT %nested "/*" "*/" %skip /\s+/ %expect-rr 1
    %%
    file: '!'? item*[more] ;
    item: '(' kind ')' NAME ';' | '(' value ')' ';' | '{' '!'? item*[more] '}' | error ';' ;
    kind: NAME ;
    value: NAME ;"#;

const SPLIT_PHRASES: &str =
    r#"["(a) b;\n", "{ (a); { ! (b) c; }\n}\n", "/* a /* b */ */\n", "(abc);\n"]"#;

fn check(rounds: usize) {
    // A view's method shows whether the slots of a long list's items are right.
    let run = |phrases: &str, typed: &str, list: &str| {
        let count = |view| format!("ast::{view}::cast(node).map(|it| it.more().count())");
        format!(
            "edits!({rounds}, {phrases}, {typed}, |node| {}.or({}));",
            count("Item"),
            count(list)
        )
    };
    let typed = r##"["", "x", "(", ")", "'", "\n", "  ", ":", "#", "let "]"##;
    let blocks = run(BLOCK_PHRASES, typed, "Line");
    let splits = run(SPLIT_PHRASES, r#"["", "x", "(", "{", "}", "/*", "*/", ";", "$"]"#, "File");
    let repair = "%define parse.recovery repair";
    let mut program = Program::new(EDITS);
    program.flags.clear();
    program.add(&["lalr", "code"], &format!("{repair} {BLOCKS}"), &blocks);
    program.add(&["glr"], SPLITS, &splits);
    program.add(&["code"], &format!("%glr-parser {repair} {SPLITS}"), &splits);
    program.add(&["glr"], &format!("{repair} {}", SPLITS.replace("| error ';'", "")), &splits);
    program.run();
}

#[test]
fn a_reparse_gives_what_a_whole_parse_gives() {
    check(25);
}

#[test]
#[ignore = "slow"]
fn that_holds_through_long_runs_of_edits() {
    check(400);
}

#[test]
fn a_reparse_reads_only_the_text_around_the_edit() {
    // The states as code leave marks only until they hand over, and a debug build has large frames.
    let grammar = r"%tree %define parse.recovery repair %define parse.max-stack 65536 %skip /\s/
        %{ pub static READ: std::sync::atomic::AtomicUsize = std::sync::atomic::AtomicUsize::new(0); %}
        %token <usize> NAME /[a-z]+/ { READ.fetch_add(1, std::sync::atomic::Ordering::Relaxed) }
        %% s: item*; item: NAME | '(' item* ')';";
    let body = r#"let mut text = "(a (b c))\n".repeat(20_000);
        let mut tree = parse(&text).unwrap();
        for (at, new, errors) in [(100_001, "x", 0), (30_001, "$", 1), (170_002, " (y)", 1)] {
            text.insert_str(at, new);
            READ.store(0, std::sync::atomic::Ordering::Relaxed);
            let result = tree.reparse(&text, at..at, new.len());
            let read = READ.load(std::sync::atomic::Ordering::Relaxed);
            assert!(read < 6_000 && result.1.len() == errors, "{read} of 60,000");
            tree = result.0.unwrap();
        }
        // An edit that cannot have led to this text costs a whole parse, and nothing worse.
        assert_eq!(tree.reparse("a", 7..usize::MAX, usize::MAX).0.unwrap().to_string(), "(s (item NAME))");"#;
    Program::new("").add(&["lalr", "code"], grammar, body).run();
}
