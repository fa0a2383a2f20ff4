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
    : STRING ':' value                      { ($1, $3) }
    ;

%%

/// The pattern has checked the form of each escape. What can still be wrong is a lone surrogate.
fn unescape(mut text: &str) -> Result<String, std::string::FromUtf16Error> {
    let mut units = Vec::with_capacity(text.len());
    while let Some((plain, escape)) = text.split_once('\\') {
        units.extend(plain.encode_utf16());
        let (unit, len) = match escape.as_bytes()[0] {
            b'u' => (u16::from_str_radix(&escape[1..5], 16).expect("four hex digits"), 5),
            b'b' => (0x08, 1),
            b'f' => (0x0c, 1),
            b'n' => (0x0a, 1),
            b'r' => (0x0d, 1),
            b't' => (0x09, 1),
            other => (other.into(), 1),
        };
        units.push(unit);
        text = &escape[len..];
    }
    units.extend(text.encode_utf16());
    String::from_utf16(&units)
}
