/* JSON, as RFC 8259 defines it. Strings without escapes borrow from the input. */
%{
use std::borrow::Cow;

#[derive(Debug, PartialEq)]
pub enum Json<'a> {
    Null,
    Bool(bool),
    Number(f64),
    String(Cow<'a, str>),
    Array(Vec<Json<'a>>),
    Object(Vec<(Cow<'a, str>, Json<'a>)>),
}
%}

/* Dropping a Json recurses, so nesting is kept to what any thread's stack can take. */
%define parse.max-depth 4000

%token <f64> NUMBER "number" /-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?/
%token <Cow<'input, str>> STRING "string"
    /"[^"\\\x00-\x1f]*"/
        { Cow::Borrowed(&yytext[1..yytext.len() - 1]) }
    /"([^"\\\x00-\x1f]|\\["\\\/bfnrt]|\\u[0-9a-fA-F]{4})*"/
        { Cow::Owned(unescape(&yytext[1..yytext.len() - 1])?) }
%token TRUE "true" FALSE "false" NULL "null"
%skip /[ \t\r\n]+/

%type <Json<'input>> value
%type <(Cow<'input, str>, Json<'input>)> member

%%

value
    : "null"                                { Json::Null }
    | "true"                                { Json::Bool(true) }
    | "false"                               { Json::Bool(false) }
    | NUMBER                                { Json::Number($1) }
    | STRING                                { Json::String($1) }
    | '[' separated_list(',', value) ']'    { Json::Array($2) }
    | '{' separated_list(',', member) '}'   { Json::Object($2) }
    ;

member
    : STRING ':' value  { ($1, $3) }
    ;

%%

/// The pattern has checked the form of each escape. What can still be wrong is a lone surrogate.
fn unescape(text: &str) -> Result<String, std::char::DecodeUtf16Error> {
    let (mut out, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(at) = rest.bytes().position(|byte| byte == b'\\') {
        out.push_str(&rest[..at]);
        rest = &rest[at..];
        // Two `\u` in a row may be one character.
        let units = std::iter::from_fn(|| {
            let digits;
            (digits, rest) = rest.strip_prefix("\\u")?.split_at(4);
            u16::from_str_radix(digits, 16).ok()
        });
        for character in char::decode_utf16(units) {
            out.push(character?);
        }
        if let [b'\\', letter, ..] = *rest.as_bytes() {
            out.push(match letter {
                b'b' => '\x08',
                b'f' => '\x0c',
                b'n' => '\n',
                b'r' => '\r',
                b't' => '\t',
                other => other.into(),
            });
            rest = &rest[2..];
        }
    }
    Ok(out + rest)
}
