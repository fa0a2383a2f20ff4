//! Any Rust type can be a value: of a token, a nonterminal, a list's item, or a parameter.

use crate::support::Scratch;

/// A type, a value of it made from the number `n`, and that number read back from `v`, a `&mut`.
const TYPES: [(&str, &str, &str); 25] = [
    ("Bare", "Bare(n)", "v.0"),
    ("Box<dyn Number>", "Box::new(Bare(n))", "v.get()"),
    ("Box<dyn Number + Send + 'static>", "Box::new(Bare(n))", "v.get()"),
    ("&'static dyn Number", "Box::leak(Box::new(Bare(n)))", "v.get()"),
    ("&'static mut (dyn Number + Sync)", "Box::leak(Box::new(Bare(n)))", "v.get()"),
    ("&'input mut i32", "Box::leak(Box::new(n))", "**v"),
    ("&'input mut [Bare]", "Vec::leak(vec![Bare(n)])", "v[0].0"),
    ("Box<dyn Fn() -> i32 + Send>", "Box::new(move || n)", "v()"),
    ("Box<dyn FnMut(&str) -> i32>", "Box::new(move |_| n)", "v(\"\")"),
    (
        "Option<Box<dyn FnOnce() -> i32 + 'input>>",
        "Some(Box::new(move || n))",
        "v.take().unwrap()()",
    ),
    ("Box<dyn Iterator<Item = i32>>", "Box::new(n..)", "v.next().unwrap()"),
    ("fn(&str) -> i32", "[|_: &str| 1, |_: &str| 2][n as usize - 1]", "v(\"\")"),
    ("(for<'any> fn(&'any i32) -> &'any i32, i32)", "(|it| it, n)", "*v.0(&v.1)"),
    ("[Bare; 40]", "std::array::from_fn(|_| Bare(n))", "v[39].0"),
    ("[[i32; 1 + 1]; 2 * SIZE]", "[[n; 2]; 6]", "v[5][1]"),
    ("std::rc::Rc<std::cell::Cell<i32>>", "std::rc::Rc::new(n.into())", "v.get()"),
    ("*const u8", "std::ptr::without_provenance(n as usize)", "v.addr() as i32"),
    (
        "std::cell::Cell<&'input str>",
        "[\"a\", \"aa\"][n as usize - 1].into()",
        "v.get().len() as i32",
    ),
    ("(Bare,)", "(Bare(n),)", "v.0.0"),
    (
        "(i32, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8)",
        "(n, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0)",
        "v.0",
    ),
    ("Result<Bare, std::convert::Infallible>", "Ok(Bare(n))", "v.as_ref().unwrap().0"),
    ("<Bare as Wrapped>::Boxed", "Box::new(Bare(n))", "v.get()"),
    ("boxed!(Bare)", "Box::new(Bare(n))", "v.0"),
    ("std::pin::Pin<Box<Pinned>>", "Box::pin(Pinned(n, std::marker::PhantomPinned))", "v.0"),
    ("Guard", "Guard::new(n)", "v.0"),
];

const PROLOGUE: &str = "
pub const SIZE: usize = 3;
macro_rules! boxed { ($ty:ty) => { Box<$ty> } }
pub struct Bare(i32);
pub struct Pinned(i32, std::marker::PhantomPinned);
pub trait Number { fn get(&self) -> i32; }
impl Number for Bare { fn get(&self) -> i32 { self.0 } }
pub trait Wrapped { type Boxed; }
impl Wrapped for Bare { type Boxed = Box<dyn Number>; }

thread_local!(pub static ALIVE: std::cell::Cell<i32> = const { std::cell::Cell::new(0) });
#[must_use] #[repr(align(256))]
pub struct Guard(i32);
impl Guard { fn new(n: i32) -> Self { ALIVE.set(ALIVE.get() + 1); Self(n) } }
impl Drop for Guard { fn drop(&mut self) { ALIVE.set(ALIVE.get() - 1); } }
";

fn each(part: impl Fn(usize, (&str, &str, &str)) -> String) -> String {
    TYPES.iter().enumerate().map(|(index, &row)| part(index, row)).collect()
}

/// For each type, `a=1 a=2 ( a=1 a=2 ) a=2 ;` is read as 1, 2, 1, 2, 2 and then the parameter's 1.
/// Under GLR, the values of one such part wait while two stacks are alive.
fn grammar(algorithm: &str) -> String {
    let functions = each(|k, (ty, make, read)| {
        // A parameter of this type is lent to each action for a shorter time.
        let lent = ty.replace("&'static mut", "&mut");
        format!(
            "#[allow(unused_lifetimes)] pub fn make{k}<'input>(n: i32) -> {ty} {{ {make} }}
            #[allow(unused_lifetimes)] fn read{k}<'input>(v: &mut {lent}) -> i32 {{ {read} }}\n"
        )
    });
    let declarations = each(|k, (ty, ..)| {
        let param = ty.replace("'input", "'a");
        format!(
            "%token <{ty}> T{k} /t{k}=[12]/ {{ make{k}(if yytext.ends_with('1') {{ 1 }} else {{ 2 }}) }}
            %type <{ty}> n{k}
            %parse-param {{ p{k}: {param} }}\n"
        )
    });
    let parts = each(|k, _| {
        format!(
            "part: T{k} n{k} '(' n{k}* ')' T{k}? ';' {{
                let (mut param, mut numbers) = (p{k}, vec![read{k}(&mut $1), read{k}(&mut $2)]);
                numbers.extend($4.iter_mut().chain(&mut $6).map(read{k}));
                numbers.push(read{k}(&mut param));
                numbers
            }};
            n{k}: T{k};\n"
        )
    });
    let start = match algorithm {
        "glr" => "all: left part* '.' { $2 } | right part* '!' { $2 }; left: ; right: ;",
        _ => "all: part* '.';",
    };
    format!(
        "%{{{PROLOGUE}{functions}%}}\n%skip / /\n{declarations}
        %type <Vec<i32>> part
        %type <Vec<Vec<i32>>> all
        %%\n{start}\n{parts}"
    )
}

fn check(algorithm: &str) {
    let text = each(|k, _| format!("t{k}=1 t{k}=2 ( t{k}=1 t{k}=2 ) t{k}=2 ; "));
    let params = each(|k, _| format!(", make{k}(1)"));
    let mut body = format!(
        r#"let right = vec![vec![1, 2, 1, 2, 2, 1]; {count}];
        assert_eq!(parse("{text}."{params}).unwrap(), right);
        assert_eq!(parse_tokens(Lexer::new("{text}."){params}).unwrap(), right);
        assert!(parse("{cut} ("{params}).is_err());
        assert_eq!(ALIVE.get(), 0);"#,
        count = TYPES.len(),
        cut = text.trim_end_matches([';', ' ']),
    );
    if algorithm != "ll1" {
        body += &format!(
            r#"let mut parser = Parser::new();
            for token in Lexer::new("{text}.") {{
                parser.push(token{params}).unwrap();
            }}
            assert_eq!(parser.finish({}).unwrap(), right);"#,
            &params[2..]
        );
    }
    Scratch::new().try_parser(&grammar(algorithm), &["--algorithm", algorithm], &body);
}

#[test]
fn under_lr() {
    check("lalr");
}

#[test]
fn under_glr() {
    check("glr");
}

#[test]
fn under_ll1() {
    check("ll1");
}
