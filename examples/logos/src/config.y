/* Settings such as `width = 80; names = [a, b];`. There is no pattern here: logos does the lexing. */
%{
use crate::Token;

#[derive(Debug, PartialEq)]
pub enum Value<'a> {
    Number(i64),
    Word(&'a str),
    List(Vec<Value<'a>>),
}
%}

%token-type { Token<'input> }
%token <i64> NUMBER "number" %is { Token::Number($$) }
%token <&'input str> WORD "word" %is { Token::Word($$) }
%token '=' %is { Token::Equals }
    ';' %is { Token::Semicolon }
    ',' %is { Token::Comma }
    '[' %is { Token::Open }
    ']' %is { Token::Close }

%type <Vec<(&'input str, Value<'input>)>> settings
%type <Value<'input>> value

%%

settings
    : %empty                        { Vec::new() }
    | settings WORD '=' value ';'   { $$.push(($2, $4)); }
    | settings error ';'
    ;

value
    : NUMBER                                { Value::Number($1) }
    | WORD                                  { Value::Word($1) }
    | '[' separated_list(',', value) ']'    { Value::List($2) }
    ;
