/* A sum of numbers and of sums in parentheses. Each pair of parentheses adds one. */
%option stream
%token <i32> NUM /[0-9]+/
%skip /[ \n]+/

%%

sum <i32>
    : term ('+' term)*  { $1 + $2.iter().sum::<i32>() }
    ;

term <i32>
    : NUM
    | '(' sum ')'  { $2 + 1 }
    ;
