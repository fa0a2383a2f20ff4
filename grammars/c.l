/* The tokens of C11 after the preprocessor, for c.y. The head of that file tells of GNU C. */

/* No action changes anything, so a repair may read a text again. */
%option rewind

HEX         [0-9a-fA-F]
UNIVERSAL   \\u{HEX}{4}|\\U{HEX}{8}
LETTER      [_$\p{XID_Start}]|{UNIVERSAL}
NAME        {LETTER}([$\p{XID_Continue}]|{UNIVERSAL})*

/* Binary constants, and the suffixes of imaginary numbers and of further types, are GNU. */
INTEGER     [1-9][0-9]*|0[0-7]*|0[xX]{HEX}+|0[bB][01]+
LENGTH      [lL]|ll|LL
INT_SUFFIX  [uU]{LENGTH}?|{LENGTH}[uU]?
EXPONENT    [eE][-+]?[0-9]+
DECIMAL     ([0-9]*\.[0-9]+|[0-9]+\.){EXPONENT}?|[0-9]+{EXPONENT}
HEX_FLOAT   0[xX]({HEX}*\.{HEX}+|{HEX}+\.?)[pP][-+]?[0-9]+
PRECISION   [fFlLqQwW]|[fF](16|32|64|128)x?|d[fdl]|D[FDL]

/* What the preprocessor takes for one number, such as `1.2.3` and `08`. */
ANY_NUMBER  \.?[0-9]([0-9a-zA-Z_.]|[eEpP][-+])*

CHARACTER   '([^'\\\n]|\\.)+'
STRING      \"([^"\\\n]|\\.)*\"

/* An attribute's parentheses, up to eight deep. One that is not closed ends at the next `;`,
   and so its error is found near it. */
PLAIN       [^()'";]|{CHARACTER}|{STRING}
PARENS_1    \({PLAIN}*\)
PARENS_2    \(({PLAIN}|{PARENS_1})*\)
PARENS_3    \(({PLAIN}|{PARENS_2})*\)
PARENS_4    \(({PLAIN}|{PARENS_3})*\)
PARENS_5    \(({PLAIN}|{PARENS_4})*\)
PARENS_6    \(({PLAIN}|{PARENS_5})*\)
PARENS_7    \(({PLAIN}|{PARENS_6})*\)
PARENS_8    \(({PLAIN}|{PARENS_7})*\)

%%

[ \t\f\v\r]+|[ \t\f\v\r]*\n                 ;
"/*"([^*]|\*+[^*/])*\*+"/"|"//".*           return COMMENT;
^[ \t]*"#".*                                return DIRECTIVE;
"__attribute""__"?[ \t\r\n]*{PARENS_8}      return ATTRIBUTE;
"__extension__"                             return ATTRIBUTE;

"auto"                                      return AUTO;
"break"                                     return BREAK;
"case"                                      return CASE;
"char"                                      return CHAR;
"const"|"__const"|"__const__"               return CONST;
"continue"                                  return CONTINUE;
"default"                                   return DEFAULT;
"do"                                        return DO;
"double"                                    return DOUBLE;
"else"                                      return ELSE;
"enum"                                      return ENUM;
"extern"                                    return EXTERN;
"float"                                     return FLOAT;
"for"                                       return FOR;
"goto"                                      return GOTO;
"if"                                        return IF;
"inline"|"__inline"|"__inline__"            return INLINE;
"int"                                       return INT;
"long"                                      return LONG;
"register"                                  return REGISTER;
"restrict"|"__restrict"|"__restrict__"      return RESTRICT;
"return"                                    return RETURN;
"short"                                     return SHORT;
"signed"|"__signed"|"__signed__"            return SIGNED;
"sizeof"                                    return SIZEOF;
"static"                                    return STATIC;
"struct"                                    return STRUCT;
"switch"                                    return SWITCH;
"typedef"                                   return TYPEDEF;
"union"                                     return UNION;
"unsigned"                                  return UNSIGNED;
"void"                                      return VOID;
"volatile"|"__volatile"|"__volatile__"      return VOLATILE;
"while"                                     return WHILE;
"_Alignas"                                  return ALIGNAS;
"_Alignof"|"__alignof"|"__alignof__"        return ALIGNOF;
"_Atomic"                                   return ATOMIC;
"_Bool"                                     return BOOL;
"_Complex"|"__complex"|"__complex__"        return COMPLEX;
"_Generic"                                  return GENERIC;
"_Noreturn"                                 return NORETURN;
"_Static_assert"                            return STATIC_ASSERT;
"_Thread_local"|"__thread"                  return THREAD_LOCAL;
"__asm__"|"__asm"                           return ASM;
"__typeof__"|"__typeof"                     return TYPEOF;
"__label__"                                 return LABEL;
"__real__"|"__real"                         return REAL;
"__imag__"|"__imag"                         return IMAGINARY;
"__builtin_va_arg"                          return VA_ARG;
"__builtin_offsetof"                        return OFFSETOF;
"__builtin_types_compatible_p"              return TYPES_COMPATIBLE;
"__builtin_convertvector"                   return CONVERT_VECTOR;

"__builtin_"("ms_"|"sysv_")?"va_list"       |
"__int128"|"__"u?"int128_t"|"__auto_type"   |
"_Float"(16|32|64|128)|"_Float"(32|64)x     |
"__float"(80|128)|"_Decimal"(32|64|128)     return BUILTIN_TYPE;

{NAME} {
    if names.is_type(yytext) {
        return TYPE_NAME;
    }
    return IDENTIFIER;
}

{INTEGER}{INT_SUFFIX}?[ij]?                 |
({DECIMAL}|{HEX_FLOAT}){PRECISION}?[ij]?    |
({DECIMAL}|{HEX_FLOAT})[ij]{PRECISION}      return NUMBER;
{ANY_NUMBER}                                return Err("this is not a valid number");
[LuU]?{CHARACTER}                           return CHARACTER;
(u8|[LuU])?{STRING}                         return STRING;

"->"                                        return ARROW;
"++"                                        return INCREMENT;
"--"                                        return DECREMENT;
"<<"                                        return SHIFT_LEFT;
">>"                                        return SHIFT_RIGHT;
"<="                                        return AT_MOST;
">="                                        return AT_LEAST;
"=="                                        return EQUAL;
"!="                                        return UNEQUAL;
"&&"                                        return AND;
"||"                                        return OR;
"..."                                       return ELLIPSIS;
"*="                                        return MULTIPLY_ASSIGN;
"/="                                        return DIVIDE_ASSIGN;
"%="                                        return MODULO_ASSIGN;
"+="                                        return ADD_ASSIGN;
"-="                                        return SUBTRACT_ASSIGN;
"<<="                                       return SHIFT_LEFT_ASSIGN;
">>="                                       return SHIFT_RIGHT_ASSIGN;
"&="                                        return AND_ASSIGN;
"^="                                        return XOR_ASSIGN;
"|="                                        return OR_ASSIGN;
"<:"                                        return '[';
":>"                                        return ']';
"<%"                                        return '{';
"%>"                                        return '}';
[-+*/%&|^~!<>=?:;,.()\[\]{}]                return yytext[0];
