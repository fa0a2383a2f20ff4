/* The value of grammars/json.y, built by Bison and flex. The scanner is in this translation unit. */
%define api.pure full
%define api.token.raw
%define api.value.type union
%parse-param {Json *result}
%code requires {
#include "runner.h"
typedef struct json Json;
typedef struct member Member;
typedef struct { char *bytes; uint32_t len, is_owned; } Text;
typedef LIST(Json) Items;
typedef LIST(Member) Members;
struct json {
  enum { NONE = 1, NO, YES, ARRAY, OBJECT, DOUBLE, TEXT } tag;
  union { double number; Text text; Items items; Members members; };
};
struct member { Text key; Json value; };
}
%code {
#define YY_DECL static inline int yylex(YYSTYPE *value)
#include "lexer.c"
static void yyerror(Json *result, const char *message) { fail(message); }
}
%token <double> NUMBER
%token <Text> STRING
%token TRUE FALSE NIL LBRACKET RBRACKET LBRACE RBRACE COMMA COLON
%type <Json> value
%type <Items> items
%type <Members> members
%%
top: value { *result = $1; };
value
  : NIL { $$.tag = NONE; }
  | TRUE { $$.tag = YES; }
  | FALSE { $$.tag = NO; }
  | NUMBER { $$.tag = DOUBLE; $$.number = $1; }
  | STRING { $$.tag = TEXT; $$.text = $1; }
  | LBRACKET RBRACKET { $$.tag = ARRAY; $$.items = (Items){0}; }
  | LBRACKET items RBRACKET { $$.tag = ARRAY; $$.items = $2; }
  | LBRACE RBRACE { $$.tag = OBJECT; $$.members = (Members){0}; }
  | LBRACE members RBRACE { $$.tag = OBJECT; $$.members = $2; }
  ;
items
  : value { $$ = (Items){0}; PUSH($$, $1); }
  | items COMMA value { $$ = $1; PUSH($$, $3); }
  ;
members
  : STRING COLON value { $$ = (Members){0}; PUSH($$, ((Member){$1, $3})); }
  | members COMMA STRING COLON value { $$ = $1; PUSH($$, ((Member){$3, $5})); }
  ;
%%
static u64 text_digest(Text text) {
  u64 sum = mix(text.len, text.len ? (uint8_t)text.bytes[text.len - 1] : 0);
  if (text.is_owned) free(text.bytes);
  return sum;
}

static u64 digest(const Json *value) {
  u64 sum = value->tag;
  switch (value->tag) {
  case DOUBLE: memcpy(&sum, &value->number, sizeof sum); break;
  case TEXT: return text_digest(value->text);
  case ARRAY:
    for (uint32_t i = 0; i < value->items.len; i++) sum = mix(sum, digest(&value->items.items[i]));
    free(value->items.items);
    break;
  case OBJECT:
    for (uint32_t i = 0; i < value->members.len; i++) {
      sum = mix(sum, text_digest(value->members.items[i].key));
      sum = mix(sum, digest(&value->members.items[i].value));
    }
    free(value->members.items);
  }
  return sum;
}

static u64 parse(char *text, size_t size) {
  Json value;
  YY_BUFFER_STATE buffer = yy_scan_buffer(text, size);
  yyparse(&value);
  yy_delete_buffer(buffer);
  return digest(&value);
}

int main(int argc, char **argv) { time_texts(parse, argc, argv); }
