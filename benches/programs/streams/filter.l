/* Copies C, with its numbers in brackets, `return` in capitals and no comments. */
%option main never-interactive
%%
[0-9]+                       { «put»"["«end» ECHO; «put»"]"«end» }
return                       { «put»"RETURN"«end» }
"/*"([^*]|\*+[^*/])*\*+"/"   ;
