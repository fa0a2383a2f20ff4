/* The tokens of Lua 5.4, for lua.y. A number or a string is its text, as it is written. */
%field { level: usize = 0 }
%field { in_comment: bool = false }
%x CODE LONG

HEX         [[:xdigit:]]
DECIMAL     ([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?
HEXADECIMAL 0[xX]({HEX}+\.?{HEX}*|\.{HEX}+)([pP][-+]?[0-9]+)?
NUMERAL     {DECIMAL}|{HEXADECIMAL}

/* Three digits after a backslash are one byte, so a shorter escape is never followed by a digit. */
BYTE        \\([01][0-9][0-9]|2[0-4][0-9]|25[0-5])
SHORT_BYTE  \\[0-9][0-9]?
CODE_POINT  \\u\{0*([0-7]?{HEX}{1,7})\}
ESCAPE      \\([abfnrtv\\"']|x{HEX}{2}|z[[:space:]]*|\r\n?|\n\r?)|{BYTE}|{CODE_POINT}
DOUBLE      \"([^"\\\r\n]|{SHORT_BYTE}*([^"\\\r\n0-9]|{ESCAPE}))*{SHORT_BYTE}*\"
SINGLE      '([^'\\\r\n]|{SHORT_BYTE}*([^'\\\r\n0-9]|{ESCAPE}))*{SHORT_BYTE}*'

/* Brackets without `=` are the usual ones, and a pattern can match them whole. */
BRACKETED   "[["("]"?[^\]])*"]]"

%%

    /* A first line that starts with `#` is for the shell. */
\u{feff}?#.*|\u{feff}   BEGIN(CODE);
.|\n                    { yyless(0); BEGIN(CODE); }

<CODE>{
  [[:space:]]+          ;
  "--"{BRACKETED}       ;
  "--"("["=*)?          ;
  "--"([^\[\r\n]|"["=*[^\[=\r\n])[^\r\n]*   ;

  "and"                 return AND;
  "break"               return BREAK;
  "do"                  return DO;
  "else"                return ELSE;
  "elseif"              return ELSEIF;
  "end"                 return END;
  "false"               return FALSE;
  "for"                 return FOR;
  "function"            return FUNCTION;
  "goto"                return GOTO;
  "if"                  return IF;
  "in"                  return IN;
  "local"               return LOCAL;
  "nil"                 return NIL;
  "not"                 return NOT;
  "or"                  return OR;
  "repeat"              return REPEAT;
  "return"              return RETURN;
  "then"                return THEN;
  "true"                return TRUE;
  "until"               return UNTIL;
  "while"               return WHILE;
  [[:alpha:]_][[:alnum:]_]*     return NAME;

  "//"                  return FLOOR_DIVIDE;
  "<<"                  return SHIFT_LEFT;
  ">>"                  return SHIFT_RIGHT;
  "=="                  return EQUAL;
  "~="                  return UNEQUAL;
  "<="                  return AT_MOST;
  ">="                  return AT_LEAST;
  "::"                  return DOUBLE_COLON;
  ".."                  return CONCATENATE;
  "..."                 return ELLIPSIS;
  [-+*/%^#&~|<>=(){}\[\];:,.]   return yytext[0];

  {NUMERAL}                     return NUMBER;
  {NUMERAL}[[:alnum:]_.]+       return Err("malformed number");

  {DOUBLE}|{SINGLE}|{BRACKETED}                     return STRING;
  \"([^"\\\r\n]|\\.)*\"|'([^'\\\r\n]|\\.)*'         return Err("invalid escape in a string");
  \"([^"\\\r\n]|\\.)*|'([^'\\\r\n]|\\.)*            return Err("unfinished string");

  "--"?"["=*"["         {
                            self.in_comment = yytext.starts_with('-');
                            self.level = yytext.matches('=').count();
                            yymore();
                            BEGIN(LONG);
                        }
}

    /* The text runs to the first closing bracket with as many `=` as the opening one. */
<LONG>{
  "]"=*"]"              {
                            let inside = &yytext[..yyleng - 1];
                            if inside.len() - inside.trim_end_matches('=').len() != self.level {
                                yyless(yyleng - 1);
                                yymore();
                            } else {
                                BEGIN(CODE);
                                if !self.in_comment {
                                    return Token::STRING(yytext);
                                }
                            }
                        }
  [^\]]+|"]"            yymore();
  <<EOF>>               return Err("unfinished long string or comment");
}
