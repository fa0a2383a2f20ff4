/* Counts the members of objects in a run of JSON values. Bison and lrgen both read it. */
%token LBRACE RBRACE LBRACKET RBRACKET COLON COMMA TRUE FALSE NIL NUMBER STRING
%parse-param { «parameter» }
%%
text: %empty | text value;
value: TRUE | FALSE | NIL | NUMBER | STRING
     | LBRACKET RBRACKET | LBRACKET values RBRACKET
     | LBRACE RBRACE | LBRACE members RBRACE;
values: value | values COMMA value;
members: member | members COMMA member;
member: STRING COLON value { *count += 1; };
