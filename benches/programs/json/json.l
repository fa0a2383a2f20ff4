%option noyywrap nounput noinput never-interactive 8bit
%{
/* strtod is slow beside Rust's conversion, so the usual numbers take Clinger's exact short cut. */
static double number(const char *text, int len) {
  static const double TENS[] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13};
  u64 digits = 0;
  int decimals = 0;
  for (int i = *text == '-'; i < len; i++) {
    if (len > 15 || text[i] > '9') return strtod(text, NULL);
    if (text[i] == '.') decimals = len - i - 1;
    else digits = digits * 10 + (text[i] - '0');
  }
  return (*text == '-' ? -1.0 : 1.0) * digits / TENS[decimals];
}

static unsigned hex(const char *text) {
  unsigned unit = 0;
  for (int i = 0; i < 4; i++) unit = unit * 16 + (text[i] & 15) + (text[i] > '9' ? 9 : 0);
  return unit;
}

static Text unescape(const char *text, int len) {
  char *bytes = malloc(len), *out = bytes;
  for (const char *end = text + len; text < end;) {
    char c = *text++;
    if (c != '\\') {
      *out++ = c;
    } else if ((c = *text++) != 'u') {
      *out++ = c == 'b' ? 8 : c == 'f' ? 12 : c == 'n' ? 10 : c == 'r' ? 13 : c == 't' ? 9 : c;
    } else {
      unsigned code = hex(text);
      text += 4;
      if (code >> 10 == 0x36 && end - text >= 6)
        code = 0x10000 + ((code & 1023) << 10) + (hex(text + 2) & 1023), text += 6;
      int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
      *out++ = more ? 0xff80 >> more | code >> 6 * more : code;
      while (more--) *out++ = 0x80 | (code >> 6 * more & 63);
    }
  }
  return (Text){bytes, out - bytes, 1};
}
%}
PLAIN   [^"\\\x00-\x1f]
ESCAPE  \\["\\/bfnrt]|\\u[0-9a-fA-F]{4}
%%
[ \t\r\n]+
"["      return LBRACKET;
"]"      return RBRACKET;
"{"      return LBRACE;
"}"      return RBRACE;
","      return COMMA;
":"      return COLON;
"true"   return TRUE;
"false"  return FALSE;
"null"   return NIL;
-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?  value->NUMBER = number(yytext, yyleng); return NUMBER;
\"{PLAIN}*\"             value->STRING = (Text){yytext + 1, yyleng - 2}; return STRING;
\"({PLAIN}|{ESCAPE})*\"  value->STRING = unescape(yytext + 1, yyleng - 2); return STRING;
.        return YYUNDEF;
