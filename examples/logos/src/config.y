/* Settings such as `width = 80; names = [a, b];`. There is no pattern here: logos does the lexing. */
%{
#[derive(Debug, PartialEq)]
pub enum Value<'a> {
    Number(i64),
    Word(&'a str),
    List(Vec<Value<'a>>),
}
%}

%token <i64> NUMBER "number"
%token <&'input str> WORD "word"

%type <Vec<(&'input str, Value<'input>)>> settings
%type <Value<'input>> value

%%

settings
    : %empty                            { Vec::new() }
    | settings WORD '=' value ';'       { $$.push(($2, $4)); }
    | settings error ';'
    ;

value
    : NUMBER                            { Value::Number($1) }
    | WORD                              { Value::Word($1) }
    | '[' separated_list(',', value) ']' { Value::List($2) }
    ;
