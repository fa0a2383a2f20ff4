// gen check g.y
%token SELECT "select" FROM "from" THEN "then" IN "in" WHERE "where" LE "<="
%skip / +/
%%
s: "select" "from" "then" "in" "where" "<="
 | "selcet" "form" "Then" "wher"
 | "when" "if" "<" "while" ;
