/* The tokens of a .g4 file. CONTRIBUTING.md has the command that makes parser.rs of this. */
%option dfa-tables
%x BEFORE_ARGUMENTS IN_ARGUMENTS IN_BRACKETS IN_CODE IN_BRACES

NAME        [A-Za-z\u{c0}-\u{fefe}][A-Za-z0-9_\u{b7}\u{c0}-\u{fefe}]*
RULE_NAME   [a-z\u{c0}-\u{fefe}][A-Za-z0-9_\u{b7}\u{c0}-\u{fefe}]*
COMMENT     "//"[^\n]*|"/*"([^*]|"*"+[^*/])*"*"+"/"
BLANK       [ \t\r\n\f\u{feff}]
QUOTED      '([^'\\\n]|\\.)*'
STRING      \"([^"\\\n]|\\.)*\"

%%

<INITIAL,BEFORE_ARGUMENTS>{BLANK}+  ;
{COMMENT}               ;
"/*"                    return Err("this comment is not closed");

"grammar"               return GRAMMAR;
"lexer"                 return LEXER;
"parser"                return PARSER;
"import"                return IMPORT;
"fragment"              return FRAGMENT;
"mode"                  return MODE;
"throws"                return THROWS;
"finally"               return FINALLY;
"public"|"private"|"protected"  return VISIBILITY;
"options"{BLANK}*"{"    return OPTIONS;
"tokens"{BLANK}*"{"     return TOKENS;
"channels"{BLANK}*"{"   return CHANNELS;
"@"[A-Za-z0-9_: \t]+    return CODE_NAME;

    /* After the name of a parser rule, brackets hold code. Anywhere else they are a set. */
("returns"|"locals")/{BLANK}*"["    { BEGIN(BEFORE_ARGUMENTS); return VARIABLES; }
"catch"/{BLANK}*"["                 { BEGIN(BEFORE_ARGUMENTS); return CATCH; }
{RULE_NAME}/{BLANK}*"["             { BEGIN(BEFORE_ARGUMENTS); return NAME; }
"["([^\]\\\n]|\\.)*"]"              return SET;
"["                                 return Err("this set is not closed");

{NAME}                  return NAME;
[0-9]+                  return NUMBER;
{QUOTED}                return LITERAL;
"'"                     return Err("this string is not closed");
{STRING}                return Err("ANTLR writes a string in single quotes");
"->"                    return ARROW;
"+="                    return PLUS_EQUALS;
".."                    return DOTS;
[:;|()?*+~.,=<>#}]      return yytext[0];

<BEFORE_ARGUMENTS>"["   { BEGIN(IN_ARGUMENTS); yymore(); }
<IN_ARGUMENTS>"]"       { BEGIN(INITIAL); return ARGUMENTS; }
<IN_ARGUMENTS,IN_BRACKETS>"["   { yy_push_state(IN_BRACKETS); yymore(); }
<IN_BRACKETS>"]"        { yy_pop_state(); yymore(); }

"{"                     { BEGIN(IN_CODE); yymore(); }
<IN_CODE>"}"            { BEGIN(INITIAL); return CODE; }
<IN_CODE,IN_BRACES>"{"  { yy_push_state(IN_BRACES); yymore(); }
<IN_BRACES>"}"          { yy_pop_state(); yymore(); }

<IN_ARGUMENTS,IN_BRACKETS,IN_CODE,IN_BRACES>{
    {QUOTED}|{STRING}|{COMMENT}|\\.|.|\n    yymore();
    <<EOF>>                                 return Err("this code is not closed");
}
