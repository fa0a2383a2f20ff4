/* The syntax tree of grammars/statements.y; tree.rs makes the same nodes in Rust. */
typedef uint32_t Name;
typedef double Number;
typedef struct expression *Expression;
typedef struct statement *Statement;
typedef LIST(Expression) Expressions;
typedef LIST(Statement) Statements;

struct expression {
  enum { NAME, NUMBER, PREFIX, BINARY, FIELD, CALL } tag : 8;
  uint8_t kind;
  Name name;
  Expression left;
  union { Number number; Expression right; Expressions arguments; };
};

struct statement {
  enum { BINDING, ASSIGNMENT, SIMPLE, REPETITION, FUNCTION, CHOICE } tag : 8;
  uint8_t kind;
  Name name;
  Expression value;
  Statements body;
  union { Expression place; Expressions parameters; Statements otherwise; };
};

/* Only the fields that a node uses are written. */
#define NODE(type, its_tag, ...) ({ type n = malloc(sizeof *n); n->tag = its_tag, __VA_ARGS__; n; })
#define name(k, x) NODE(Expression, NAME, n->kind = k, n->name = x)
#define number(x) NODE(Expression, NUMBER, n->number = x)
#define prefix(k, e) NODE(Expression, PREFIX, n->kind = k, n->left = e)
#define binary(k, l, r) NODE(Expression, BINARY, n->kind = k, n->left = l, n->right = r)
#define call(e, list) NODE(Expression, CALL, n->left = e, n->arguments = list)
#define field(e, x) NODE(Expression, FIELD, n->left = e, n->name = x)
#define binding(x, e) NODE(Statement, BINDING, n->name = x, n->value = e)
#define assignment(p, e) NODE(Statement, ASSIGNMENT, n->place = p, n->value = e)
#define simple(k, e) NODE(Statement, SIMPLE, n->kind = k, n->value = e)
#define repetition(e, b) NODE(Statement, REPETITION, n->value = e, n->body = b)
#define function(x, p, b) NODE(Statement, FUNCTION, n->name = x, n->parameters = p, n->body = b)
#define choice(e, b, o) NODE(Statement, CHOICE, n->value = e, n->body = b, n->otherwise = o)
#define no_expressions() ((Expressions){0})
#define no_statements() ((Statements){0})

static inline Expressions add_expression(Expressions list, Expression item) {
  PUSH(list, item);
  return list;
}

static inline Statements add_statement(Statements list, Statement item) {
  PUSH(list, item);
  return list;
}

static u64 expression(Expression), statement(Statement);

static u64 expressions(Expressions list) {
  u64 sum = 2;
  for (uint32_t i = 0; i < list.len; i++) sum = mix(sum, expression(list.items[i]));
  if (list.len) free(list.items);
  return sum;
}

/* Sums the tree up and frees it, in one walk. */
static u64 digest(Statements list) {
  u64 sum = 1;
  for (uint32_t i = 0; i < list.len; i++) sum = mix(sum, statement(list.items[i]));
  if (list.len) free(list.items);
  return sum;
}

/* C leaves the order of arguments open, so a sum of two parts is made in two steps. */
static u64 expression(Expression n) {
  u64 sum;
  switch (n->tag) {
  case NAME: sum = mix(n->kind, n->name); break;
  case NUMBER: memcpy(&sum, &n->number, sizeof sum); break;
  case PREFIX: sum = mix(n->kind, expression(n->left)); break;
  case BINARY: sum = mix(n->kind, expression(n->left)), sum = mix(sum, expression(n->right)); break;
  case FIELD: sum = mix(expression(n->left), n->name); break;
  default: sum = expression(n->left), sum = mix(sum, expressions(n->arguments));
  }
  free(n);
  return sum;
}

static u64 statement(Statement n) {
  u64 sum;
  switch (n->tag) {
  case BINDING: sum = mix(n->name, expression(n->value)); break;
  case ASSIGNMENT: sum = expression(n->place), sum = mix(sum, expression(n->value)); break;
  case SIMPLE: sum = mix(n->kind, expression(n->value)); break;
  case REPETITION: sum = expression(n->value), sum = mix(sum, digest(n->body)); break;
  case FUNCTION: sum = mix(n->name, expressions(n->parameters)), sum = mix(sum, digest(n->body)); break;
  default:
    sum = expression(n->value), sum = mix(sum, digest(n->body));
    sum = mix(sum, digest(n->otherwise));
  }
  free(n);
  return sum;
}
