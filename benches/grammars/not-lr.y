/* Unambiguous, yet LR(k) for no k: two stacks live until the last token. */
%start S
%%
S : A 'c' | B 'd' ;
A : A 'a' | %empty ;
B : B 'a' | %empty ;
