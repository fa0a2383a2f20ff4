%option nodefault
%x COMMENT

%%

"bool"                  return BOOL;
"else"                  return ELSE;
"false"                 return FALSE;
"if"                    return IF;
"int"                   return INT;
"read"                  return READ;
"true"                  return TRUE;
"while"                 return WHILE;
"write"                 return WRITE;

[A-Za-z_][A-Za-z0-9_]*  return NAME;
[0-9]+                  return NUMBER;

"&&"                    return AND;
"||"                    return OR;
"=="                    return EQUAL;
"!="                    return UNEQUAL;
"<="                    return AT_MOST;
">="                    return AT_LEAST;
[-+*/%<>=!(){}\[\],;]   return yytext[0];

[ \t\r\n]+              ;
"//".*                  ;
"/*"                    BEGIN(COMMENT);
<COMMENT>"*/"           BEGIN(INITIAL);
<COMMENT>[^*]+|"*"      ;
<COMMENT><<EOF>>        { BEGIN(INITIAL); return Err("a comment is not closed"); }
