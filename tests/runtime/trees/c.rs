//! grammars/c.y, on samples and against gcc.

use crate::support::{Scratch, repo};
use std::path::PathBuf;

/// Each would be a syntax error if one of its names were taken for the other kind.
const VALID: &[&str] = &[
    "void f(void) { T * x; (T) + 1; { int T; T = 1; } T y; }",
    "void f(int T) { T = 1; } T x;",
    "void f(int T); T x;",
    "void f(T T, int b[T + 1]); T x;",
    "void f(void) { T T = T + 1, y = T; }",
    "void f(void) { int a = sizeof(T *), T = 1; }",
    "void f(void) { typedef T U, V[sizeof(U *)]; V x; } int U, y = sizeof U;",
    "void f(void) { T (T); T = 1; }",
    "void f(void) { unsigned T; T = 1; } const T x;",
    "void f(int (T)) { T x; }",
    "void f(int (*T)) { T = 0; }",
    "void f(int g(int T)) { T x; }",
    "int (*f(int T))(int a) { T = 1; return 0; }",
    "int (*f(int a))(int T) { T x; return 0; }",
    "int (f)(int T) { return T; }",
    "int f(a, b) T a; char *b; { T x; return a; }",
    "int (*f(a))(int T) T a; { T x; return 0; } int g() { return 0; }",
    "void f(void) { enum { A = sizeof(T *), T = 1, B = T + 1 }; T + 1; } T x;",
    "void f(void) { enum { T = sizeof(T *) }; }",
    "void f(enum { T } a) { a = T; } T x;",
    "void f(void) { struct { enum { T } e; } s; s.e = T; }",
    "struct T { int T; T x; T : 3; unsigned U : 1; } s; T y = sizeof s.T;",
    "void f(void) { T: goto T; T x; }",
    "void f(void) { for (int T = 0; T < 1; T++) T = 1; T x; }",
    "void f(void) { for (int T;;) if (1) T = 1; T x; }",
    "void f(void) { for (int T;;) if (1) T = 1; else T = 2; T x; }",
    "void f(void) { for (int T;;) { if (1) ; T = 2; } T x; }",
    "void f(void) { for (int T;;) while (1) if (1) if (2) {} else {} T x; }",
    "void f(void) { if (sizeof(enum { T })) T + 1; T x; }",
    "void f(void) { if (1) sizeof(enum { T }); else (T *) 0; T x; }",
    "void f(void) { do sizeof(enum { T }); while ((T *) 0); T x; }",
    "void f(void) { switch (sizeof(enum { T })) case T: ; T x; }",
    "typedef int A[sizeof(struct { int b; })], B; A x; B y; int b, z = sizeof b;",
    "int typedef const U; U x; struct { int a; } typedef S; S s;",
    "_Atomic(T) a; _Atomic T b; int * _Atomic (c); _Alignas(T) _Thread_local int d;",
    "_Static_assert(_Generic(1, T: 1, default: 0), \"a\" u8\"b\"); int a<::> = <% [1] = L'\\'' %>;",
    "void f(int n, int a[static const 1], int [*], int (*)[n], ...); double d = 0x1.p-2f + .1e3L;",
    "int typeof, asm, \\u00e9t\\u00e9, été; struct s { int a; } *p = &(struct s) { .a = 1, };",
];

const GNU: &[&str] = &[
    "__extension__ typedef __int128 I __attribute__ ((aligned((16)), deprecated(\")\"))); I i;;",
    "extern int f(char *__restrict) __asm__(\"\" \"g\") __attribute__((nonnull(1)));",
    "void f(void) { typedef __typeof__(({ int x = 1; x = 2; })) U; U u = ({ int T = 1; T; }); T y; }",
    "void f(int a) { __label__ l; void *p = &&l; goto *p; l: switch (a ?: 1) case 1 ... 2: ; }",
    "void f(int a) { __asm__ volatile (\"\" : [x] \"+r\"(a) :: \"memory\"); }",
    "int f(__builtin_va_list l) { return __builtin_va_arg(l, T) + __builtin_offsetof(struct { T T[2]; }, T[1]); }",
];

const INVALID: &[&str] = &[
    "void f(void) { int T; T x; }",
    "void f(void) { { typedef int U; } U x; }",
    "void f(int T) { T x; }",
    "void f(T T, T x);",
    "void f(void) { for (int T;;) { T x; } }",
    "void f(void) { enum { T }; T x; }",
    "int x = T;",
    "T int x;",
    "void f(void) { 1 + 1 = ; }",
    "void f(void) { if (1) int x; }",
    "int x = 08;",
    "int x = 1.2.3;",
    "int f(...) __attribute__((a);",
];

/// For each text of its input, which end in NUL: its functions, or else its errors.
const JUDGE: &str = r#"
#[allow(dead_code)]
mod c;
use c::ast;

fn main() {
    for text in std::io::read_to_string(std::io::stdin()).unwrap().split_terminator('\0') {
        let (tree, errors) = c::parse_recovering(text, &mut c::Names::default());
        assert_eq!(c::parse(text, &mut c::Names::default()).is_ok(), errors.is_empty());
        let tree = tree.unwrap();
        assert_eq!(String::from_iter(tree.leaves().map(|leaf| leaf.text(text))), text);
        let functions = tree.root().descendants().filter_map(ast::FunctionDefinition::cast);
        let names = functions.filter_map(|function| {
            let name = function.declarator()?.node().descendants().find_map(ast::NameDeclarator::cast)?;
            Some(name.name()?.text(text))
        });
        match errors.is_empty() {
            true => println!("functions {}", Vec::from_iter(names).join(" ")),
            false => println!("{}", Vec::from_iter(errors.iter().map(|it| it.to_string())).join("\t")),
        }
    }
}"#;

struct Judge {
    scratch: Scratch,
    program: PathBuf,
}

impl Judge {
    fn new() -> Self {
        let (scratch, grammar) = (Scratch::new(), repo("grammars/c.y"));
        let run = scratch.lrgen(&[grammar.to_str().unwrap(), "-Wall", "-o", "c.rs"]);
        assert_eq!((run.code, run.stderr.as_str()), (Some(0), ""));
        Self { program: scratch.compile(JUDGE), scratch }
    }

    fn verdicts(&self, texts: &[String]) -> Vec<String> {
        let input = String::from_iter(texts.iter().flat_map(|text| [text, "\0"]));
        let output = self.scratch.run(&self.program, &[], input).ok();
        assert_eq!(output.lines().count(), texts.len());
        output.lines().map(String::from).collect()
    }
}

/// Each sample after a typedef of `T`, and whether it is valid.
fn samples() -> (Vec<String>, Vec<bool>) {
    let valid = VALID.iter().chain(GNU).map(|text| (text, true));
    let all = valid.chain(INVALID.iter().map(|text| (text, false)));
    all.map(|(text, is_valid)| (format!("typedef int T;\n{text}\n"), is_valid)).unzip()
}

#[test]
fn typedef_names_follow_the_scopes_also_through_repairs() {
    let (judge, (texts, validities)) = (Judge::new(), samples());
    for ((text, is_valid), verdict) in texts.iter().zip(validities).zip(judge.verdicts(&texts)) {
        assert_eq!(verdict.starts_with("functions"), is_valid, "{text}{verdict}");
    }
    // The names after each mistake are still read rightly, so it is the only error.
    for (text, place) in [
        ("typedef int T\nint x; T y; void f(T a) { T b; }", "2:1: "),
        ("typedef int T; void f(int T { T = 1; } T x;", "1:29: "),
        ("int x = 1 typedef int T; T y; T z;", "1:11: "),
        ("typedef int T; void f(void) { int T; T = (1; } T x;", "1:44: "),
        // A repair is judged by tokens among which a type is declared and used.
        (
            "int f(int a, int b { return a; } typedef int T; T g(T x) { T y = x; return y; }",
            "1:20: ",
        ),
        ("int x = f(1 2); typedef int T; T y; T z; int w;", "1:13: "),
        // These repairs go back, and the declarations after that place are parsed twice.
        (
            "void f(void) {\n  if (1) {\n    typedef int U;\n  int U;\n  U = 1;\n}\nint g(void) { }",
            "7:13: ",
        ),
        ("typedef int T;\nvoid f(void) {\n  int T;\nint g(void) { return 1; }\nT y;", "4:13: "),
        ("typedef int T; void f(void) { unsigned chr c; c = 1; } T x;", "1:40: "),
        ("int f(int a) { return a + ; }", "1:27: expected an expression"),
        // The action after a block's `{` lies above it on the stack.
        (
            "void f(void) {\n  if (1) {\n    f();\n  f();\n}\n",
            "6:1: expected '}' to close the '{' at 2:10",
        ),
        // Several repairs that go back come to the same stack, and share what follows.
        (
            "void f(void)\n{\n  if (1) {\n    f();\n  f();\n}\nint g(void)\n{\n}",
            "8:1: expected '}' to close the '{' at 3:10",
        ),
    ] {
        let verdict = &judge.verdicts(&[text.into()])[0];
        assert!(verdict.starts_with(place) && !verdict.contains('\t'), "{text}: {verdict}");
    }
}

#[test]
#[ignore = "needs gcc"]
fn gcc_agrees_on_the_samples_and_on_the_functions_of_its_headers() {
    let (judge, (texts, validities)) = (Judge::new(), samples());
    for (text, is_valid) in texts.iter().zip(validities) {
        let run = judge.scratch.run("gcc", &["-std=c11", "-fsyntax-only", "-xc", "-"], text);
        assert_eq!(run.code == Some(0), is_valid, "{text}{}", run.stderr);
    }
    let headers = "assert complex ctype errno fenv inttypes locale math pthread setjmp signal stdarg \
        stdatomic stddef stdio stdlib string sys/socket sys/stat tgmath threads time unistd wchar";
    let source = String::from_iter(headers.split(' ').map(|name| format!("#include <{name}.h>\n")))
        + "int f(atomic_int *a, ...) { va_list l; assert(va_arg(l, int) > sin(1)); return atomic_load(a); }";
    let flags = ["-O2", "-D_GNU_SOURCE", "-D_FORTIFY_SOURCE=2", "-E", "-xc", "-"];
    let text = judge.scratch.run("gcc", &flags, source).ok();
    judge
        .scratch
        .write("all.i", &text)
        .run("gcc", &["-fsyntax-only", "-aux-info", "all.txt", "all.i"], "")
        .ok();
    let listing = judge.scratch.read("all.txt");
    let defined = Vec::from_iter(listing.lines().filter(|line| line.contains(":NF */")));
    let verdict = &judge.verdicts(&[text])[0];
    let names = Vec::from_iter(verdict.strip_prefix("functions ").expect(verdict).split(' '));
    assert!(names.len() > 50 && names.len() == defined.len(), "{names:?}");
    for (name, line) in names.iter().zip(defined) {
        assert!(line.contains(&format!("{name} (")), "{name} is not in {line}");
    }
}
