//! On random layouts of random grammars, formatting is stable and changes no meaning.

use super::*;
use crate::options::ReportParts;
use crate::pipeline::Job;
use crate::report::output::Report;
use crate::support::random::Random;
use crate::testing::{Extras, random_specs};

/// `None` if the text has a syntax error.
fn formatted(text: &str) -> Option<String> {
    let mut job = Job::default();
    let file = job.sources.add("test.y".into(), text.into());
    let fix = format(text, file, &mut job.diagnostics).ok();
    let has_errors = yacc::read(text, file, Purpose::Inspect, &mut job.diagnostics).has_errors;
    assert_eq!(fix.is_none(), has_errors, "{text}");
    Some(fix?.apply(file, &job.sources))
}

fn report(text: &str) -> Option<String> {
    let mut job = Job::default();
    let file = job.sources.add("test.y".into(), text.into());
    let spec = job.grammar(file, Purpose::Inspect).ok()?;
    let automaton = job.automaton(&spec).ok()?;
    let (grammar, algorithm, parts) =
        (&spec.grammar, spec.settings.algorithm, ReportParts::default());
    Some(
        Report { grammar, algorithm, automaton: &automaton, parts, counterexamples: &[] }
            .to_string(),
    )
}

const EVERYTHING: &str = "%{\nuse a::B;\n%} %union { n: u8 }; %code top {\n    use c::D;\n}\n\
    %token <n> NUM 300 _(\"number\") /[0-9]+/ { 1 } /x/ {\n  2\n  } PLUS \"+\" %left PLUS '-'\n\
    %name-prefix=\"yy\" %define lr.type ielr %rule two(X, Y) <u8>: X Y { 0 } | X { 1 };\n%%\n\
    s[top] <u8>: s[l] PLUS <u8>{ 1 }[mid] s %prec PLUS { $l } ; | two(NUM, '-' NUM | 'z') {\n\
    \t$1\n    } | ( 'a' | 'b' {} | ) + 'c'[c]? = { f(1,\n   2) } %expect 0 | %?{ true } { 3 } | %empty\n\
    %type <u8> t; t: NUM { a_long_name_that_takes_up_much_of_the_line(and_another_long_name, $1) }\n\
    | t 'x' 'x' 'x' 'x' 'x' 'x' 'x' 'x' 'x' 'x' 'x' 'x' 'x' 'x' 'x' 'x' 'x' 'x' 'x' 'x' 'x' 'x' 'x' 'x' \
    ('y' 'y')* <u8>{\n        4\n    } 'x' { 5 };;\n%%\nfn f() {}\n";

/// The same tokens, with other white space and with comments.
fn scrambled(text: &str, random: &mut Random) -> String {
    #[rustfmt::skip]
    const GAPS: [&str; 12] = [
        " ", "\n", "\n\n\n", "\t", "\n    ", " , ", " /* é */ ", " // line\n", "\n/* own */\n",
        "\n\n  // far\n\n", " /* two\n * lines */ ", "\n#line 1 \"x\"\n",
    ];
    let tree = yacc::read(text, FileId(0), Purpose::Inspect, &mut Diagnostics::default());
    let (mut scrambled, rarity) = (String::new(), 2 + random.below(12));
    for token in &tree.tokens {
        while token.kind != Kind::End && random.below(rarity) == 0 {
            scrambled += *random.pick(&GAPS);
        }
        if token.kind != Kind::Mark(b';') || random.below(4) > 0 {
            scrambled += &text[token.range()];
        }
    }
    scrambled + "\n"
}

#[test]
fn formatting_is_stable_and_keeps_the_report_and_the_comments() {
    let mut random = Random::new(17);
    let extras = Extras { precedence: true, error_token: true };
    let texts = random_specs(17, 300, extras).map(|(text, _)| text);
    let mut checked = 0;
    for (round, text) in texts.chain(std::iter::repeat_n(EVERYTHING.into(), 900)).enumerate() {
        let text = scrambled(&text, &mut random);
        let Some(once) = formatted(&text) else { continue };
        let twice = formatted(&once).unwrap();
        assert!(once == twice, "{text}\n=====\n{once}\n=====\n{twice}");
        for comment in ["/* é */", "// line\n", "/* own */", "// far\n", "/* two\n * lines */"] {
            assert_eq!(once.matches(comment).count(), text.matches(comment).count(), "{text}");
        }
        if round < 400 {
            assert_eq!(report(&once), report(&text), "{text}");
        }
        checked += 1;
    }
    assert!(checked > 600 && report(EVERYTHING).is_some(), "{checked}");
}

#[test]
fn every_construct_has_its_layout() {
    insta::assert_snapshot!(formatted(EVERYTHING).unwrap());
}

#[test]
fn a_change_of_meaning_is_refused() {
    let mut diagnostics = Diagnostics::default();
    // Without its space, this use of a `%rule` would be a translated string.
    assert!(format("%%\ns: _( \"a\");\n", FileId(0), &mut diagnostics).is_err());
    assert!(diagnostics.take()[0].message.starts_with("formatting would change"));
}
