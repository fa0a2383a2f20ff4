/* Strings hold code, code holds strings, and comments hold comments. No pattern can count that
   nesting, so each opener pushes a start condition and each closer pops one. */
%option stack
%x COMMENT STRING
%s EMBEDDED
%%
[ \t\r\n]+              ;
let                     return LET;
print                   return PRINT;
[[:alpha:]_]+           return NAME;
[0-9]+                  return NUMBER;
[=;+()]                 return yytext[0];

<INITIAL,EMBEDDED,COMMENT>"/*"  yy_push_state(COMMENT);
<COMMENT>{
  "*/"                  yy_pop_state();
  [^*/]+|.              ;
  <<EOF>>               return Err("a comment is not closed");
}

\"                      { yy_push_state(STRING); return '"'; }
<STRING>{
  \"                    { yy_pop_state(); return '"'; }
  "${"                  { yy_push_state(EMBEDDED); return OPEN; }
  [^"\\$]+|\$           return TEXT;
  \\n                   return Token::TEXT("\n");
  \\["\\$]              return Token::TEXT(&yytext[1..]);
  \\.                   return Err(format!("unknown escape {yytext}"));
  <<EOF>>               return Err("a string is not closed");
}
<EMBEDDED>"}"           { yy_pop_state(); return '}'; }
