/* TOML 1.0, to a value. Keys and strings without escapes borrow from the input.

   Syntax errors are explained and repaired. A key or a table that is defined twice is reported at
   its second place, and keeps its first value. */
%{
use std::borrow::Cow;
use std::collections::BTreeMap;

#[derive(Debug, PartialEq)]
pub enum Value<'a> {
    String(Cow<'a, str>),
    Integer(i64),
    Float(f64),
    Boolean(bool),
    /// The offset is in minutes east of UTC. Without one, the time is local.
    DateTime { date: Date, time: Time, offset: Option<i16> },
    Date(Date),
    Time(Time),
    Array(Vec<Value<'a>>),
    Table(Table<'a>),
}

#[derive(Debug, Default)]
pub struct Table<'a> {
    pub entries: BTreeMap<Cow<'a, str>, Value<'a>>,
    origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Date {
    pub year: u16,
    pub month: u8,
    pub day: u8,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Time {
    pub hour: u8,
    pub minute: u8,
    /// A leap second is 60.
    pub second: u8,
    pub nanosecond: u32,
}
%}

%define parse.error explained
%define parse.recovery repair

/* Dropping a value recurses, so nesting is kept to what any thread's stack can take. */
%define parse.max-depth 1000

%skip /[ \t]+/
%skip /#[^\x00-\x08\x0a-\x1f\x7f]*/
%token NEWLINE "line break" /\r?\n/

/* Numbers, dates and times */

%pattern DIGITS /[0-9](_?[0-9])*/
%pattern DECIMAL /[-+]?(0|[1-9](_?[0-9])*)/
%pattern EXPONENT /[eE][-+]?{DIGITS}/
%pattern DAY /[0-9]{4}-[0-9]{2}-[0-9]{2}/
%pattern CLOCK /[0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]+)?/

%token <i64> INTEGER "integer"
    /{DECIMAL}/ { integer(yytext, 10)? }
    /0x[[:xdigit:]](_?[[:xdigit:]])*/ { integer(&yytext[2..], 16)? }
    /0o[0-7](_?[0-7])*/ { integer(&yytext[2..], 8)? }
    /0b[01](_?[01])*/ { integer(&yytext[2..], 2)? }
%token <f64> FLOAT "float"
    /{DECIMAL}(\.{DIGITS}{EXPONENT}?|{EXPONENT})|[-+]?(inf|nan)/ { yytext.replace('_', "").parse()? }
%token <Value<'input>> DATE_TIME "date and time"
    /{DAY}[Tt ]{CLOCK}([Zz]|[-+][0-9]{2}:[0-9]{2})?/ { date_time(yytext)? }
%token <Date> DATE "date" /{DAY}/ { date(yytext)? }
%token <Time> TIME "time" /{CLOCK}/ { time(yytext)? }
%token TRUE "true" FALSE "false"

/* Strings. A backslash may be followed by anything here, so that `unescape` can say what is wrong. */

%pattern BASIC /[^"\\\x00-\x08\x0a-\x1f\x7f]|\\[^\r\n]/
%pattern LITERAL /[^'\x00-\x08\x0a-\x1f\x7f]/
%pattern LONG_BASIC /"""("{0,2}({BASIC}|\\?\r?\n))*/
%pattern LONG_LITERAL /'''('{0,2}({LITERAL}|\r?\n))*/

%token <Cow<'input, str>> STRING "string"
    /"{BASIC}*"/ { unescape(yytext[1..yytext.len() - 1].into())? }
    /'{LITERAL}*'/ { yytext[1..yytext.len() - 1].into() }
%token <Cow<'input, str>> LONG_STRING "multi-line string"
    /{LONG_BASIC}"{3,5}/ { unescape(long_content(yytext))? }
    /{LONG_LITERAL}'{3,5}/ { long_content(yytext) }

/* No rule takes this token. Without it, three quotes that are never closed would be read as an
   empty string and the start of another. */
%token UNCLOSED "unclosed string" /{LONG_BASIC}|{LONG_LITERAL}/

/* Keys. Where no value can stand, `true`, `1.5` and `1979-05-27` are keys too. In the same way
   `[[` and `]]` are single tokens only around a header, and not in `[[1], [2]]`. */

%token <&'input str> BARE_KEY "name" /[A-Za-z0-9_-]+/
%token OPEN_HEADER "[[" CLOSE_HEADER "]]"
%contextual INTEGER FLOAT DATE_TIME DATE TIME TRUE FALSE OPEN_HEADER CLOSE_HEADER
%brackets "[[" "]]"

%nterm key "a key" key_part "a key" value "a value" header "a table header"

%%

/* The last line needs no line break. With YYEOF written out, a message still offers one. */
document <Table<'input>>
    : lines         { $1.root }
    | entry YYEOF   { $1.root }
    ;

/* The document so far, up to the start of a line. */
lines <Document<'input>>
    : %empty    { Document { root: Table::default(), current: Some(Vec::new()) } }
    | lines NEWLINE
    | entry NEWLINE
    ;

/* The same, up to the end of a pair or a header. */
entry <Document<'input>>
    : lines pair {
        if let Err((span, fault)) = $lines.define($pair) {
            yyreport_at(span, fault);
        }
    }
    | lines header {
        if let Err((span, fault)) = $lines.open($header) {
            yyreport_at(span, fault);
        }
    }
    ;

header <Header<'input>>
    : '[' key ']'       { Header { key: $key, is_array: false } }
    | "[[" key "]]"     { Header { key: $key, is_array: true } }
    ;

pair <(Key<'input>, Value<'input>)>
    : key '=' value     { ($key, $value) }
    ;

key <Key<'input>>
    : key_part          { vec![($1, @1)] }
    | key '.' key_part  { $1.push(($3, @3)); }
    ;

key_part <Cow<'input, str>>
    : BARE_KEY  { $1.into() }
    | STRING
    ;

value <Value<'input>>
    : STRING                        { Value::String($1) }
    | LONG_STRING                   { Value::String($1) }
    | INTEGER                       { Value::Integer($1) }
    | FLOAT                         { Value::Float($1) }
    | "true"                        { Value::Boolean(true) }
    | "false"                       { Value::Boolean(false) }
    | DATE_TIME
    | DATE                          { Value::Date($1) }
    | TIME                          { Value::Time($1) }
    | '[' gap ']'                   { Value::Array(Vec::new()) }
    | '[' gap items (',' gap)? ']'  { Value::Array($items) }
    | '{' separated_list(',', pair)[pairs] '}' {
        let mut table = Table { entries: BTreeMap::new(), origin: Origin::Inline };
        for pair in $pairs {
            if let Err((span, fault)) = table.define(pair) {
                yyreport_at(span, fault);
            }
        }
        Value::Table(table)
    }
    ;

items <Vec<Value<'input>>>
    : value gap                 { vec![$value] }
    | items ',' gap value gap   { $1.push($value); }
    ;

/* An array may run over several lines, but an inline table may not. */
gap
    : %empty
    | gap NEWLINE
    ;

%%

/// The most tables and arrays that a header or a pair may nest. Dotted keys nest without the
/// parser's stack, so `parse.max-depth` does not bound them.
const MAX_NESTING: usize = 128;

/// The parts between the dots. There is at least one.
type Key<'a> = Vec<(Cow<'a, str>, Span)>;

/// A place and a message.
type Fault = (Span, String);

/// How a table came to be, which decides what may add to it later.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Origin {
    /// It is on the way to a header's table, as `a` is in `[a.b]`, and may still be defined.
    #[default]
    Implied,
    Header,
    DottedKey,
    Inline,
}

struct Header<'a> {
    key: Key<'a>,
    is_array: bool,
}

struct Document<'a> {
    root: Table<'a>,
    /// The key of the last header. If that was refused there is none, and its pairs are dropped.
    current: Option<Key<'a>>,
}

impl<'a> Document<'a> {
    fn define(&mut self, pair: (Key<'a>, Value<'a>)) -> Result<(), Fault> {
        let Some(current) = &self.current else { return Ok(()) };
        self.root.descend(current, Origin::Implied)?.define(pair)
    }

    fn open(&mut self, Header { key, is_array }: Header<'a>) -> Result<(), Fault> {
        self.current = None;
        check_nesting(&key, 0)?;
        let ((name, span), path) = key.split_last().expect("a key has a part");
        let entry = self.root.descend(path, Origin::Implied)?.entries.entry(name.clone());
        let table = Table { entries: BTreeMap::new(), origin: Origin::Header };
        let is_new = matches!(entry, std::collections::btree_map::Entry::Vacant(_));
        let empty = if is_array { Value::Array(Vec::new()) } else { Value::Table(Table::default()) };
        match entry.or_insert(empty) {
            Value::Array(items) if is_array && (is_new || is_from_headers(items)) => {
                items.push(Value::Table(table));
            }
            Value::Table(old) if !is_array && old.origin == Origin::Implied => {
                old.origin = Origin::Header;
            }
            old => return Err((*span, already_defined(name, old))),
        }
        self.current = Some(key);
        Ok(())
    }
}

impl<'a> Table<'a> {
    fn define(&mut self, (mut key, value): (Key<'a>, Value<'a>)) -> Result<(), Fault> {
        check_nesting(&key, value.nesting())?;
        let (name, span) = key.pop().expect("a key has a part");
        let entries = &mut self.descend(&key, Origin::DottedKey)?.entries;
        match entries.get(&name) {
            // A key that a repair has inserted has its error already.
            _ if span.start == span.end => {}
            Some(old) => return Err((span, already_defined(&name, old))),
            None => drop(entries.insert(name, value)),
        }
        Ok(())
    }

    /// Follows the path of a header, for `Origin::Implied`, or else that of a dotted key, and makes
    /// the tables that are missing. A header may pass through any table that is not inline, and
    /// through the last of an array of tables. A dotted key may enter none that has a header.
    fn descend(&mut self, path: &[(Cow<'a, str>, Span)], by: Origin) -> Result<&mut Self, Fault> {
        let mut table = self;
        for (name, span) in path {
            let value = table.entries.entry(name.clone()).or_insert(Value::Table(Table::default()));
            let fault = |value: &Value| (*span, already_defined(name, value) + ", and cannot be added to here");
            let may_enter = match &*value {
                Value::Table(Table { origin: Origin::Implied | Origin::DottedKey, .. }) => true,
                Value::Table(Table { origin: Origin::Header, .. }) => by == Origin::Implied,
                Value::Array(items) => by == Origin::Implied && is_from_headers(items),
                _ => false,
            };
            if !may_enter {
                return Err(fault(value));
            }
            let inner = match value {
                Value::Array(items) => items.last_mut(),
                value => Some(value),
            };
            let Some(Value::Table(inner)) = inner else { unreachable!("only tables are entered") };
            if inner.origin == Origin::Implied {
                inner.origin = by;
            }
            table = inner;
        }
        Ok(table)
    }
}

/// Tables are equal by their entries, however they were written.
impl PartialEq for Table<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.entries == other.entries
    }
}

impl Value<'_> {
    fn nesting(&self) -> usize {
        match self {
            Self::Array(items) => 1 + items.iter().map(Self::nesting).max().unwrap_or(0),
            Self::Table(table) => 1 + table.entries.values().map(Self::nesting).max().unwrap_or(0),
            _ => 0,
        }
    }
}

fn check_nesting(key: &Key, below: usize) -> Result<(), Fault> {
    if key.len() + below > MAX_NESTING {
        return Err((key[0].1, format!("this is nested more than {MAX_NESTING} deep")));
    }
    Ok(())
}

/// Whether an array was made by `[[headers]]`, and so may grow.
fn is_from_headers(items: &[Value]) -> bool {
    matches!(items.last(), Some(Value::Table(Table { origin: Origin::Header, .. })))
}

fn already_defined(name: &str, old: &Value) -> String {
    let what = match old {
        Value::String(_) => "a string",
        Value::Integer(_) | Value::Float(_) => "a number",
        Value::Boolean(_) => "a boolean",
        Value::DateTime { .. } | Value::Date(_) => "a date",
        Value::Time(_) => "a time",
        Value::Array(items) if is_from_headers(items) => "an array of tables",
        Value::Array(_) => "an array",
        Value::Table(Table { origin: Origin::Inline, .. }) => "an inline table",
        Value::Table(_) => "a table",
    };
    format!("`{}` is already defined as {what}", name.escape_debug())
}

fn integer(digits: &str, radix: u32) -> Result<i64, &'static str> {
    i64::from_str_radix(&digits.replace('_', ""), radix).or(Err("this integer does not fit in 64 bits"))
}

/// The two digits at an offset, if they are in the range.
fn field(text: &str, at: usize, name: &str, range: std::ops::RangeInclusive<u8>) -> Result<u8, String> {
    let number = text[at..at + 2].parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| format!("the {name} must be from {:02} to {}", range.start(), range.end()))
}

fn date(text: &str) -> Result<Date, String> {
    let year: u16 = text[..4].parse().expect("the pattern has four digits");
    let month = field(text, 5, "month", 1..=12)?;
    let days = match (month, year % 4, year % 100, year % 400) {
        (2, 0, 1.., _) | (2, _, _, 0) => 29,
        (2, ..) => 28,
        (4 | 6 | 9 | 11, ..) => 30,
        _ => 31,
    };
    Ok(Date { year, month, day: field(text, 8, "day", 1..=days)? })
}

/// Digits beyond the nanoseconds are cut off, as the specification asks.
fn time(text: &str) -> Result<Time, String> {
    let fraction = text.bytes().skip(9).chain(std::iter::repeat(b'0')).take(9);
    Ok(Time {
        hour: field(text, 0, "hour", 0..=23)?,
        minute: field(text, 3, "minute", 0..=59)?,
        second: field(text, 6, "second", 0..=60)?,
        nanosecond: fraction.fold(0, |sum, digit| sum * 10 + u32::from(digit - b'0')),
    })
}

fn date_time(text: &str) -> Result<Value<'static>, String> {
    let rest = &text[11..];
    let (clock, zone) = rest.split_at(rest.find(['Z', 'z', '+', '-']).unwrap_or(rest.len()));
    let offset = match zone {
        "" => None,
        "Z" | "z" => Some(0),
        _ => {
            let hours = i16::from(field(zone, 1, "offset's hour", 0..=23)?);
            let minutes = hours * 60 + i16::from(field(zone, 4, "offset's minute", 0..=59)?);
            Some(if zone.starts_with('-') { -minutes } else { minutes })
        }
    };
    Ok(Value::DateTime { date: date(text)?, time: time(clock)?, offset })
}

/// What stands between triple quotes, without a line break at its start, and with `\n` for `\r\n`.
fn long_content(text: &str) -> Cow<'_, str> {
    let text = &text[3..text.len() - 3];
    let text = text.strip_prefix('\n').or(text.strip_prefix("\r\n")).unwrap_or(text);
    if text.contains('\r') { text.replace("\r\n", "\n").into() } else { text.into() }
}

fn unescape(text: Cow<'_, str>) -> Result<Cow<'_, str>, String> {
    if !text.contains('\\') {
        return Ok(text);
    }
    let (mut out, mut rest) = (String::with_capacity(text.len()), &*text);
    while let Some((before, escape)) = rest.split_once('\\') {
        out.push_str(before);
        // A backslash that ends a line removes all white space up to the next text.
        if escape.trim_start_matches([' ', '\t']).starts_with('\n') {
            rest = escape.trim_start_matches([' ', '\t', '\n']);
            continue;
        }
        let (character, length) = match escape.chars().next().unwrap_or_default() {
            'b' => ('\x08', 1),
            't' => ('\t', 1),
            'n' => ('\n', 1),
            'f' => ('\x0c', 1),
            'r' => ('\r', 1),
            same @ ('"' | '\\') => (same, 1),
            'u' => (code_point(escape, 4)?, 5),
            'U' => (code_point(escape, 8)?, 9),
            other => {
                let other = other.escape_debug();
                return Err(format!("`\\{other}` is not an escape; a backslash is written `\\\\`"));
            }
        };
        out.push(character);
        rest = &escape[length..];
    }
    Ok((out + rest).into())
}

/// `escape` begins with the `u` or the `U`.
fn code_point(escape: &str, length: usize) -> Result<char, String> {
    let digits = escape.get(1..=length).filter(|it| it.bytes().all(|byte| byte.is_ascii_hexdigit()));
    let Some(digits) = digits else {
        let letter = &escape[..1];
        return Err(format!("`\\{letter}` needs {length} hexadecimal digits; a backslash is written `\\\\`"));
    };
    let character = u32::from_str_radix(digits, 16).ok().and_then(char::from_u32);
    character.ok_or_else(|| format!("`\\{}` is not a Unicode character", &escape[..=length]))
}
