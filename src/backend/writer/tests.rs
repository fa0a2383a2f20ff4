//! The printer and the map, on random user code, against `proc_macro2`'s reading of Rust.

use super::*;
use crate::backend::source_map;
use crate::backend::source_map::SourceMap;
use crate::diagnostics::Sources;
use crate::support::random::Random;

fn printed(code: &Rust) -> String {
    print(code, &Sources::default()).0
}

#[test]
fn holes_nest_and_blank_ones_leave_no_line() {
    let inner = rust!("if a {\n    «body»\n}", body = Rust::lines(["b();", "", "«c»();"]));
    let outer = rust!(
        "
        fn f() {
            «nothing»
            let x = «inner»;
        }",
        nothing = None::<&str>,
        inner,
    );
    let expected = "fn f() {\n    let x = if a {\n        b();\n        «c»();\n    };\n}\n";
    assert_eq!(printed(&outer), expected);
}

/// Each `mark_N` is a name that is outside all literals and comments.
fn random_code(random: &mut Random) -> String {
    #[rustfmt::skip]
    const PIECES: [&str; 16] = [
        "\"a // b\"", "\"two  \n\n\n  lines\"", "r#\"raw \" \n \"#", "\"ends in \\\n  this\"", "'\"'",
        "'a", "// note \" \n", "/* a \n /* b */ */", "/// doc\n", "\n", "\n\n\n    ", "é", "+=",
        "a_very_long_name_that_fills_a_good_part_of_any_line", ";", "b\"\\\"\"",
    ];
    let mut text = String::new();
    for mark in 0..random.below(40) {
        match random.below(3) {
            0 => text += &format!("mark_{mark}_"),
            _ => text += PIECES[random.below(PIECES.len())],
        }
        text.push(' ');
    }
    text
}

#[test]
fn user_code_keeps_its_tokens_and_every_name_leads_back_to_its_place() {
    let tokens = |text: &str| text.parse::<proc_macro2::TokenStream>().unwrap().to_string();
    let (mut random, mut names) = (Random::new(1), 0);
    for _ in 0..500 {
        let text = random_code(&mut random);
        let mut sources = Sources::default();
        let file = sources.add("some/g.y".into(), format!("%%\ns: {{{text}}};"));
        let quoted = Rust::quote_text(&text, Span::new(file, 7..7 + text.len()));
        let (code, segments) = print(&rust!("fn f() {\n    {«quoted»}\n}", quoted), &sources);
        assert_eq!(tokens(&code), tokens(&format!("fn f() {{ {{{text}}} }}")), "{text}\n{code}");

        let whole = code.clone() + &source_map::write(&segments, &["a \"b\"\n/g.y".into()]);
        for (at, _) in code.match_indices("mark_") {
            let name = code[at..].split([' ', '\n']).next().unwrap();
            let offset = 7 + text.find(name).unwrap();
            let (line, offset) = sources.line_and_offset(Span::new(file, offset..offset));
            let map = SourceMap::read(&whole).unwrap();
            assert_eq!(map.files(), ["a \"b\"\n/g.y"]);
            let place = map.locate(at..at + name.len()).unwrap();
            let found = (place.start.line, place.start.offset, place.end.offset, place.is_copy);
            assert_eq!(found, (line, offset, offset + name.len(), true), "{text}\n{whole}");

            let start = code[..at].rfind('\n').unwrap() + 1;
            let shown = code[start..].lines().next().unwrap();
            let has_label = shown.ends_with(&format!(" // g.y:{line}"))
                || shown.contains(&format!("/* g.y:{line} */"));
            assert!(has_label, "{shown}\n\n{code}");
            names += 1;
        }
    }
    assert!(names > 1000);
}
