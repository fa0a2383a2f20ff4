// ANTLR 4's grammar files. CONTRIBUTING.md has the command that makes parser.rs of this.

%{
use super::{Item, Reader, Use};
use crate::import::syntax::*;
%}

%lexer "g4.l"
%parse-param { reader: &mut Reader<'_> }
%define lr.states tables
%define parse.error explained
// The later stages recurse as deep as groups are nested.
%define parse.max-depth 120

%token NAME "name" NUMBER "number" LITERAL "string" SET "set"
%token CODE "action" ARGUMENTS "arguments" CODE_NAME "@name" VISIBILITY "public"
%token GRAMMAR "grammar" LEXER "lexer" PARSER "parser" IMPORT "import" FRAGMENT "fragment"
%token MODE "mode" OPTIONS "options {" TOKENS "tokens {" CHANNELS "channels {"
%token VARIABLES "returns" THROWS "throws" CATCH "catch" FINALLY "finally"
%token ARROW "->" PLUS_EQUALS "+=" DOTS ".."

%%

file <File>
    : kind name ';' declaration*    { reader.file($kind, $name, $declaration) }
    ;

kind <FileKind>
    : "grammar"             { FileKind::Combined }
    | "lexer" "grammar"     { FileKind::Lexer }
    | "parser" "grammar"    { FileKind::Parser }
    ;

declaration <Item>
    : options                                   { Item::Options($1) }
    | "import" separated_nonempty_list(',', import) ';' { Item::Imports($2) }
    | "tokens {" trailing_list(',', name) '}'   { Item::Tokens($2) }
    | "channels {" trailing_list(',', name) '}' { Item::Nothing }
    | CODE_NAME CODE                            { reader.code(@$, Use::Members); Item::Nothing }
    | "mode" name ';'                           { Item::Mode($2) }
    | rule                                      { Item::Rule(Box::new($1)) }
    ;

import <Name>
    : name
    | name '=' name { $3 }
    ;

options <Vec<Setting>>
    : "options {" terminated(setting, ';')* '}' { $2 }
    ;

setting <Setting>
    : name '=' value    { Setting { $name, value: reader.name(@value) } }
    ;

value
    : separated_nonempty_list('.', NAME)
    | LITERAL
    | NUMBER
    | CODE
    ;

rule <Rule>
    : head prequel* ':' alternatives ';' handler*
        { reader.rule($head, $prequel.concat(), $alternatives, @$) }
    ;

head <(Name, bool)>
    : name              { ($1, false) }
    | VISIBILITY name   { ($2, false) }
    | "fragment" name   { ($2, true) }
    ;

prequel <Vec<Setting>>
    : options
    | CODE_NAME CODE    { reader.code(@$, Use::Action); Vec::new() }
    | signature         { reader.code(@$, Use::Variables); Vec::new() }
    ;

signature
    : ARGUMENTS
    | VARIABLES ARGUMENTS
    | "throws" separated_nonempty_list(',', NAME)
    ;

handler
    : "catch" ARGUMENTS CODE    { reader.code(@$, Use::Handler); }
    | "finally" CODE            { reader.code(@$, Use::Action); }
    ;

alternatives <Vec<Alternative>>
    : separated_nonempty_list('|', alternative)
    ;

alternative <Alternative>
    : element_options? element* preceded("->", separated_nonempty_list(',', command))?[commands]
      preceded('#', name)?[label]
        {
            let settings = $element_options.unwrap_or_default();
            let alternative = reader.alternative(&settings, $element, @$);
            Alternative { commands: $commands.unwrap_or_default(), $label, ..alternative }
        }
    ;

command <Command>
    : command_name[name] delimited('(', argument, ')')?[argument]  { Command { $name, $argument } }
    ;

command_name <Name>
    : name
    | "mode"    { reader.name(@1) }
    ;

argument <Name>
    : name
    | NUMBER    { reader.name(@1) }
    ;

// Code is no element, since it becomes a comment.
element <Option<Element>>
    : repeated                      { Some($1) }
    | name ('=' | "+=") repeated    { Some(Element { label: Some($name), ..$repeated }) }
    | CODE                          { reader.code(@$, Use::Action); None }
    | CODE '?' element_options?     { reader.code(@$, Use::Predicate); None }
    ;

repeated <Element>
    : atom
    | atom repeat   { Element::new(Kind::Repeat(Box::new($atom), $repeat), reader.span(@$)) }
    ;

repeat <Repeat>
    : count         { Repeat { $count, is_lazy: false } }
    | count '?'     { Repeat { $count, is_lazy: true } }
    ;

count <Count>
    : '?'   { Count::Optional }
    | '*'   { Count::Any }
    | '+'   { Count::AtLeastOne }
    ;

atom <Element>
    : symbol                    { Element::new($1, reader.span(@$)) }
    | symbol element_options    { reader.ignore(&$2); Element::new($1, reader.span(@$)) }
    | '~' atom                  { Element::new(Kind::Not(Box::new($2)), reader.span(@$)) }
    | '(' alternatives ')'      { Element::new(Kind::Group($2), reader.span(@$)) }
    | '(' options? ':' alternatives ')'
        {
            reader.ignore(&$options.unwrap_or_default());
            Element::new(Kind::Group($alternatives), reader.span(@$))
        }
    ;

symbol <Kind>
    : name                  { Kind::Name($name.text) }
    | name ARGUMENTS        { reader.code(@2, Use::Variables); Kind::Name($name.text) }
    | LITERAL               { reader.literal(@1) }
    | LITERAL ".." LITERAL  { reader.range(@1, @3) }
    | SET                   { reader.set(@1) }
    | '.'                   { Kind::Any }
    ;

element_options <Vec<Setting>>
    : '<' separated_nonempty_list(',', element_option) '>'  { $2 }
    ;

element_option <Setting>
    : setting
    | name      { Setting { value: $name.clone(), name: reader.name(@name) } }
    ;

name <Name>
    : NAME  { reader.name(@1) }
    ;
