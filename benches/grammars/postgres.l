/* A scanner for the corpus's postgres.y, written from the chapter on lexical structure in
   PostgreSQL's manual. The benchmark makes its list of keywords from the grammar.

   Comments do not nest here, and a string in tagged dollar quotes ends at the next tag of any name.
   The few statements that this misreads are refused, and so are left out. */

%option caseless noyywrap

BLANKS      [ \t\r\n\f]+
WORD        [a-z_\x80-\xff][a-z_0-9$\x80-\xff]*
NO_WORD     [^a-z_0-9$]
DIGITS      [0-9](_?[0-9])*
QUOTED      '([^']|'')*'
NAME        \"([^"]|\"\")+\"
TAG         \$[a-z_][a-z_0-9]*\$
SIGN        [-+*/<>=~!@#%^&|`?]

%%

{BLANKS}                                ;
"--".*                                  ;
"/*"([^*]|\*+[^*/])*\*+"/"              ;

    /* PostgreSQL renames these words by the next one, so that its grammar is LALR(1). */
not/{BLANKS}(between|in|i?like|similar){NO_WORD}    return NOT_LA;
nulls/{BLANKS}(first|last){NO_WORD}                 return NULLS_LA;
with/{BLANKS}(time|ordinality){NO_WORD}             return WITH_LA;
without/{BLANKS}time{NO_WORD}                       return WITHOUT_LA;
format/{BLANKS}json{NO_WORD}                        return FORMAT_LA;

{WORD}                                  return keyword_or_name(yytext);
{NAME}                                  return IDENT;

{QUOTED}|e'([^'\\]|''|\\(.|\n))*'       return SCONST;
"$$"(\$?[^$])*"$$"                      return SCONST;
{TAG}([^$]|\$+[^$a-z_])*{TAG}           return SCONST;
b{QUOTED}                               return BCONST;
x{QUOTED}                               return XCONST;

{DIGITS}|0[box](_?[0-9a-f])+            return ICONST;
({DIGITS}\.{DIGITS}?|\.?{DIGITS})(e[-+]?{DIGITS})?  return FCONST;
\$[0-9]+                                return PARAM;

"::"                                    return TYPECAST;
":="                                    return COLON_EQUALS;
"=>"                                    return EQUALS_GREATER;
"<="                                    return LESS_EQUALS;
">="                                    return GREATER_EQUALS;
"<>"|"!="                               return NOT_EQUALS;
[-+*/<>=%^,()\[\].;:]                   return yytext[0];

    /* An operator ends in a plus or a minus only if it has a sign that standard SQL lacks. */
{SIGN}*[*/<>=]|{SIGN}*[~!@#%^&|`?]{SIGN}*           return Op;
