//! The flags that docs/porting.md lists as working or ignored do what Bison's do.

use crate::support::Scratch;

const PLAIN: &str = "%%\ns: 'a' | %empty;\n";
const AMBIGUOUS: &str = "%%\ns: s s | 'a';\n";

/// Each grammar with its command lines.
const CASES: [(&str, &str); 4] = [
    (
        PLAIN,
        "--color | --color=yes | --color=no | --color=tty | --color=always | --color=never
        | -H | -Hx.h | -Hout.h | --header=x.h | --defines | --defines=x.h | -dv | -tv -l -k | --debug
        | -p x | -px | --name-prefix=x | --locations | --token-table | --no-lines | --no-l
        | -g | -gout.gv | -vgx.dot | --graph=x | --graph= | -V | -h | --version | --help | --
        | -y -v | --yacc | -y -Werror | -y -Wno-yacc -Werror | -Wno-yacc -y -Werror | -y -Wnone -Werror
        | -v -v | --verb | --report=none | -v --report=none | --report=none -v | -r all -r none
        | -r none,itemset | -rall | --report all | --report=all, | --report= | --report=state
        | --report=lookahead | --report=so | --report=ce | --report=x | -v --report-file r
        | --report=none --report-file=r | -o q -v | --out=q.c -v | -o a.c -o b.c -v
        | -b p -v | -bp -o q.c -v | -y -b p -v | --file-prefix=p -v -g
        | -Dlr.type=ielr | -F lr.type=ielr | --define=parse.trace | --force-define lr.type=lalr
        | -Dapi.pure | -Dnope | -Dlr.type=",
    ),
    (
        AMBIGUOUS,
        "-W | -vW | -Wal | -Wall, | -Wno | -Wno-none | -Werr | --warnings | --warnings= | -Werror
        | --warnings=error | -Wno-error | -Wnone -Werror | -Wno-all -Werror | -Werror=all
        | -Werror=none | -Werror=conflicts-s | -Werror -Wno-error=conflicts-sr | -Werror=cex
        | -Werror=cex -Wno-conflicts-sr | -Wcex -Wno-conflicts-sr -Werror | -Wnope",
    ),
    ("%expect 1\n%%\ns: s s | 'a';\n", "-Werror | -Werror=cex | -Wcex -Werror"),
    ("%verbose\n%%\ns: 'a';\n", "--report=none"),
];

/// Whether the program succeeded and, if so, whether it warned and which reports it wrote.
fn outcome(program: &str, grammar: &str, flags: &str) -> Option<(bool, Vec<String>)> {
    let scratch = Scratch::new();
    let args = Vec::from_iter(flags.split_whitespace().chain(["g.y"]));
    let run = scratch.write("g.y", grammar).run(program, &args, "");
    let entries = scratch.path.read_dir().unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let is_code = |name: &str| [".y", ".c", ".h", ".rs"].iter().any(|end| name.ends_with(end));
    let mut reports = Vec::from_iter(names.filter(|name| !is_code(name)));
    reports.sort();
    (run.code == Some(0)).then_some((run.stderr.contains("warning"), reports))
}

#[test]
#[ignore = "needs bison"]
fn flags_have_the_effects_of_bisons() {
    for (grammar, lines) in CASES {
        for flags in lines.split('|') {
            let ours = outcome(env!("CARGO_BIN_EXE_gen"), grammar, flags);
            assert_eq!(ours, outcome("bison", grammar, flags), "{flags}");
        }
    }
}
