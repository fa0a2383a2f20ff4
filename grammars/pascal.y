/* A small Pascal-like language. It is LL(1):  gen pascal.y --algorithm ll1

       program gcd;
       var a, b: integer;
       begin
         read(a, b);
         while a <> b do
           if a > b then a := a - b else b := b - a end;
         write(a)
       end.

   The parser checks names and types, and returns code for a stack machine. An `if` closes with
   `end`, so no `else` dangles. */
%{
use std::collections::HashMap;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Type { Integer, Boolean }

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Op {
    Push(i64), Load(usize), Store(usize), Read(usize), Write,
    Add, Subtract, Multiply, Divide, Modulo, Negate, And, Or, Not,
    Equal, Unequal, Less, AtMost, Greater, AtLeast,
    Jump(usize), JumpUnless(usize), Call(usize), Return,
}

#[derive(Clone, Copy)]
enum Meaning { Constant(i64), Variable(usize, Type), Procedure(usize) }

/// A translated program. It starts at `entry`, and ends with a `Return`.
#[derive(Default)]
pub struct Program {
    pub code: Vec<Op>,
    pub entry: usize,
    pub variables: usize,
    names: HashMap<String, Meaning>,
}
%}

%parse-param { out: &mut Program }

%token <i64> NUMBER "number" /[0-9]+/
%token <&'input str> NAME "name" /[a-zA-Z][a-zA-Z0-9_]*/
%token PROGRAM "program" CONST "const" VAR "var" PROCEDURE "procedure" BEGIN "begin" END "end"
%token IF "if" THEN "then" ELSE "else" WHILE "while" DO "do" READ "read" WRITE "write"
%token INTEGER "integer" BOOLEAN "boolean" TRUE "true" FALSE "false"
%token DIV "div" MOD "mod" AND "and" OR "or" NOT "not"
%token BECOMES ":=" UNEQUAL "<>" AT_MOST "<=" AT_LEAST ">="
%skip /\s+|\{[^}]*\}/

%type <&'input str> program
%type <Type> type expression comparison sum term factor
%type <Op> relation
%type <(Op, Type)> adding multiplying

%%

program
    : "program" NAME ';' declaration* { out.entry = out.code.len(); } block '.'
        { out.emit(Op::Return); $NAME }
    ;

declaration
    : "const" constant+
    | "var" variables+
    | "procedure" NAME ';' { out.declare($NAME, Meaning::Procedure(out.code.len()))?; } block ';'
        { out.emit(Op::Return); }
    ;

constant
    : NAME '=' NUMBER ';'   { out.declare($NAME, Meaning::Constant($NUMBER))?; }
    ;

variables
    : separated_nonempty_list(',', NAME)[names] ':' type ';'
        { for name in $names { out.declare_variable(name, $type)?; } }
    ;

type
    : "integer"     { Type::Integer }
    | "boolean"     { Type::Boolean }
    ;

block
    : "begin" statements "end"
    ;

statements
    : separated_nonempty_list(';', statement)
    ;

statement
    : NAME assignment_or_call
    | "if" condition <usize>{ out.emit(Op::JumpUnless(0)) } "then" statements else_part "end"
    | "while" <usize>{ out.code.len() }[top] condition <usize>{ out.emit(Op::JumpUnless(0)) }[exit]
      "do" statement    { out.emit(Op::Jump($top)); out.land($exit); }
    | "read" '(' separated_nonempty_list(',', target) ')'
    | "write" '(' separated_nonempty_list(',', output) ')'
    | block
    | %empty
    ;

/* $0 is the name that the statement begins with. */
assignment_or_call
    : ":=" expression   { let slot = out.variable($0, $2)?; out.emit(Op::Store(slot)); }
    | %empty            { let start = out.procedure($0)?; out.emit(Op::Call(start)); }
    ;

/* $-2 is the jump that passes over the statements after "then". */
else_part
    : "else" <usize>{ let skip = out.emit(Op::Jump(0)); out.land($-2); skip }[skip] statements
        { out.land($skip); }
    | %empty    { out.land($-2); }
    ;

target
    : NAME  { let slot = out.variable($1, Type::Integer)?; out.emit(Op::Read(slot)); }
    ;

output
    : expression    { out.emit(Op::Write); }
    ;

condition
    : expression    { require(Type::Boolean, &[$1])?; }
    ;

expression
    : sum comparison    { $2 }
    ;

/* In the next three rules, $0 or $-1 is the type of the left operand. */
comparison
    : relation sum  { require($0, &[$2])?; out.emit($1); Type::Boolean }
    | %empty        { $0 }
    ;

sum
    : term (adding term { require($1.1, &[$-1, $2])?; out.emit($1.0); })*
    ;

term
    : factor (multiplying factor { require($1.1, &[$-1, $2])?; out.emit($1.0); })*
    ;

factor
    : NUMBER                { out.emit(Op::Push($1)); Type::Integer }
    | "true"                { out.emit(Op::Push(1)); Type::Boolean }
    | "false"               { out.emit(Op::Push(0)); Type::Boolean }
    | NAME                  { out.load($1)? }
    | '(' expression ')'    { $2 }
    | '-' factor            { out.emit(Op::Negate); require(Type::Integer, &[$2])? }
    | "not" factor          { out.emit(Op::Not); require(Type::Boolean, &[$2])? }
    ;

relation
    : '='   { Op::Equal }
    | "<>"  { Op::Unequal }
    | '<'   { Op::Less }
    | "<="  { Op::AtMost }
    | '>'   { Op::Greater }
    | ">="  { Op::AtLeast }
    ;

adding
    : '+'   { (Op::Add, Type::Integer) }
    | '-'   { (Op::Subtract, Type::Integer) }
    | "or"  { (Op::Or, Type::Boolean) }
    ;

multiplying
    : '*'       { (Op::Multiply, Type::Integer) }
    | "div"     { (Op::Divide, Type::Integer) }
    | "mod"     { (Op::Modulo, Type::Integer) }
    | "and"     { (Op::And, Type::Boolean) }
    ;

%%

fn require(wanted: Type, found: &[Type]) -> Result<Type, String> {
    match found.iter().find(|&&ty| ty != wanted) {
        Some(ty) => Err(format!("expected {wanted:?}, found {ty:?}")),
        None => Ok(wanted),
    }
}

impl Program {
    fn emit(&mut self, op: Op) -> usize {
        self.code.push(op);
        self.code.len() - 1
    }

    /// Makes a jump lead to the next instruction.
    fn land(&mut self, jump: usize) {
        let here = self.code.len();
        if let Op::Jump(target) | Op::JumpUnless(target) = &mut self.code[jump] {
            *target = here;
        }
    }

    fn declare(&mut self, name: &str, meaning: Meaning) -> Result<(), String> {
        match self.names.insert(name.into(), meaning) {
            Some(_) => Err(format!("`{name}` is declared twice")),
            None => Ok(()),
        }
    }

    fn declare_variable(&mut self, name: &str, ty: Type) -> Result<(), String> {
        self.variables += 1;
        self.declare(name, Meaning::Variable(self.variables - 1, ty))
    }

    fn variable(&self, name: &str, value: Type) -> Result<usize, String> {
        match self.names.get(name) {
            Some(&Meaning::Variable(slot, ty)) => require(ty, &[value]).map(|_| slot),
            _ => Err(format!("`{name}` is not a variable")),
        }
    }

    fn procedure(&self, name: &str) -> Result<usize, String> {
        match self.names.get(name) {
            Some(&Meaning::Procedure(start)) => Ok(start),
            _ => Err(format!("`{name}` is not a procedure")),
        }
    }

    fn load(&mut self, name: &str) -> Result<Type, String> {
        let (op, ty) = match self.names.get(name) {
            Some(&Meaning::Constant(value)) => (Op::Push(value), Type::Integer),
            Some(&Meaning::Variable(slot, ty)) => (Op::Load(slot), ty),
            _ => return Err(format!("`{name}` has no value")),
        };
        self.emit(op);
        Ok(ty)
    }
}
