/* JSON's tokens. flex and lrgen both read this file as it stands. */
%option nodefault noyywrap never-interactive
HEX [0-9a-fA-F]
%%
[ \t\r\n]+  ;
"{"         return LBRACE;
"}"         return RBRACE;
"["         return LBRACKET;
"]"         return RBRACKET;
":"         return COLON;
","         return COMMA;
true        return TRUE;
false       return FALSE;
null        return NIL;
-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?      return NUMBER;
\"([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u{HEX}{4})*\"    return STRING;
