/* The tokens of Lua 5.4, for lua.y. A number or a string is its text, as it is written. */

/* Within long brackets: their width, the length so far, and whether they are a comment's. */
%field { width: usize = 0 }
%field { read: usize = 0 }
%field { is_comment: bool = false }
%option rewind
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

  "["=*"["              { self.width = yyleng; self.is_comment = false; self.read = yyleng; yymore(); BEGIN(LONG); }
  "--["=*"["            { self.width = yyleng - 2; self.is_comment = true; self.read = yyleng; yymore(); BEGIN(LONG); }
}

    /* The text runs to the first closing bracket that is as wide as the opening one. */
<LONG>{
  "]"=*"]"              {
                            if yyleng - self.read != self.width {
                                // The last `]` may begin the right bracket.
                                self.read = yyleng - 1;
                                yyless(self.read);
                                yymore();
                            } else {
                                BEGIN(CODE);
                                if !self.is_comment {
                                    return STRING;
                                }
                            }
                        }
  [^\]]+|"]"            { self.read = yyleng; yymore(); }
  <<EOF>>               return Err("unfinished long string or comment");
}
