use compiler::{compile, flow, interpret, optimise::optimise};

/// What the program writes and how it ends, which is the same with and without optimisation, and
/// how many instructions that saves.
fn run(text: &str, input: &[i64]) -> (Vec<i64>, Result<u64, String>) {
    let mut program = compile(text).unwrap_or_else(|errors| panic!("{errors:?} in\n{text}"));
    let once = |program: &_| {
        let (mut input, mut output) = (input.iter().copied(), Vec::new());
        let steps = interpret::run(program, || input.next(), |number| output.push(number));
        (output, steps)
    };
    let plain = once(&program);
    optimise(&mut program);
    let optimised = once(&program);
    assert_eq!(
        (&plain.0, plain.1.as_ref().err()),
        (&optimised.0, optimised.1.as_ref().err()),
        "{text}"
    );
    (plain.0, plain.1.map(|steps| steps - optimised.1.unwrap()))
}

#[test]
fn the_sample_programs_work_and_get_faster() {
    let (sorted, saved) = run(include_str!("../programs/sort.imp"), &[5, 3, -1, 4, 1, 3]);
    assert_eq!(sorted, [-1, 1, 3, 3, 4]);
    assert!(saved.unwrap() > 0);
    let (primes, saved) = run(include_str!("../programs/primes.imp"), &[30]);
    assert_eq!(primes, [2, 3, 5, 7, 11, 13, 17, 19, 23, 29]);
    assert!(saved.unwrap() > 0);
}

#[test]
fn the_language_means_what_it_should() {
    for (text, output) in [
        ("write 1 + 2 * 3 - -4 % 3; write 9 - 4 - 3; write -7 / 2;", &[8, 2, -3][..]),
        ("int x; x = 1; { int x; x = x + 5; write x; } write x;", &[5, 1]),
        ("if (true) if (false) write 1; else write 2;", &[2]),
        ("int z; if (z != 0 && 1 / z > 0) write 1; if (z == 0 || 1 / z > 0) write 2;", &[2]),
        (
            "bool b, c[2]; c[1] = true || false && false; b = !c[1]; if (b) write 1; else write 0;",
            &[0],
        ),
        ("int i; while (i < 2) { int a[1]; write a[0]; a[0] = 7; i = i + 1; }", &[0, 0]),
    ] {
        assert_eq!(run(text, &[]).0, output, "{text}");
    }
    for (text, error) in [
        ("write 1 % 0;", "division by zero"),
        ("int a[2]; a[2] = 1;", "`a` has no element 2"),
        ("int n; read n;", "there is no number to read"),
    ] {
        assert_eq!(run(text, &[]).1, Err(error.into()));
    }
}

#[test]
fn only_what_every_path_has_computed_is_removed() {
    for (text, saved) in [
        ("write (a + b) * 2; if (a < b) write 0; write (a + b) * 2;", 2),
        ("if (a < b) write a * b; else write a * b; write a * b;", 1),
        ("write a * a; while (b < 3) { write a * a; b = b + 1; }", 3),
        ("if (a == b) write a * b; write a * b;", 0),
        ("write a + b; if (a > b) a = 5; write a + b;", 0),
        ("write a + 2; while (a < 3) { write a + 2; a = a + 1; }", 0),
        ("write v[a]; v[b] = 1; write v[a];", 0),
    ] {
        assert_eq!(run(&format!("int a, b, v[1]; {text}"), &[]).1, Ok(saved), "{text}");
    }
}

#[test]
fn the_readme_shows_what_the_compiler_prints() {
    let readme = include_str!("../README.md");
    let mut program = compile(include_str!("../programs/common.imp")).unwrap();
    optimise(&mut program);
    let listing = flow::listing(&program);
    assert!(readme.contains(&listing), "{listing}");
    let errors = compile(include_str!("../programs/errors.imp")).unwrap_err();
    let errors: String =
        errors.iter().map(|error| format!("programs/errors.imp:{error}\n")).collect();
    assert!(readme.contains(&format!("errors.imp\n{errors}```")), "{errors}");
}

#[test]
fn the_scanner_has_errors_too() {
    let errors = compile("write 99999999999999999999;\nwrite 1; /* open").unwrap_err();
    assert!(errors[0].starts_with("1:7: ") && errors[0].contains("too large"), "{errors:?}");
    assert_eq!(errors[1..], ["2:17: a comment is not closed"]);
}

/// Writes programs that end, over so few names that expressions recur.
struct Writer(u64);

impl Writer {
    fn below(&mut self, bound: u64) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        ((self.0 >> 33) % bound) as usize
    }

    fn integer(&mut self, depth: u32) -> String {
        match self.below(if depth == 0 { 3 } else { 8 }) {
            leaf @ 0..3 => ["a", "b", "1"][leaf].into(),
            3 => format!("v[({} % 2 + 2) % 2]", self.integer(0)),
            kind => format!(
                "({} {} {})",
                self.integer(depth - 1),
                ["+", "*"][kind % 2],
                self.integer(0)
            ),
        }
    }

    fn condition(&mut self, depth: u32) -> String {
        match self.below(if depth == 0 { 2 } else { 5 }) {
            0 => "p".into(),
            1 => format!("{} < {}", self.integer(1), self.integer(1)),
            2 => format!("!({})", self.condition(depth - 1)),
            kind => format!(
                "{} {} {}",
                self.condition(depth - 1),
                ["&&", "||"][kind % 2],
                self.condition(0)
            ),
        }
    }

    fn statement(&mut self, depth: u32) -> String {
        match self.below(if depth == 0 { 7 } else { 12 }) {
            0 => format!("{} = {};", ["a", "b", "v[0]", "v[1]"][self.below(4)], self.integer(2)),
            1 => format!("p = {};", self.condition(1)),
            2 => format!("read {};", ["a", "b", "v[1]"][self.below(3)]),
            3..7 => format!("write {};", self.integer(2)),
            7 => format!("if ({}) {}", self.condition(2), self.block(depth - 1)),
            8 | 9 => format!(
                "if ({}) {} else {}",
                self.condition(2),
                self.block(depth - 1),
                self.block(depth - 1)
            ),
            10 => format!("{{ int {}; {} }}", ["a", "v[2]"][self.below(2)], self.block(depth - 1)),
            _ => format!("{{ int i; while (i < 3) {{ {} i = i + 1; }} }}", self.block(depth - 1)),
        }
    }

    fn block(&mut self, depth: u32) -> String {
        format!("{{ {} }}", [(); 3].map(|()| self.statement(depth)).join(" "))
    }
}

#[test]
fn random_programs_do_the_same_when_optimised() {
    let (mut writer, mut faster) = (Writer(1), 0);
    let input = Vec::from_iter((0..1000).map(|_| writer.below(9) as i64 - 4));
    for _ in 0..200 {
        let text = format!("int a, b, v[2]; bool p; read a; read b; {}", writer.block(3));
        faster += usize::from(run(&text, &input).1.unwrap() > 0);
    }
    assert!(faster > 50, "only {faster} programs had a common subexpression");
}
