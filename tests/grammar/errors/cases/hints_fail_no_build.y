// gen g.y -Werror
%token EXPORT "export"
%skip / /
%%
s: "export" | "exports" ;
