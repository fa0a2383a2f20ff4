/* Sets plain text as a printer would. What no rule matches is copied as it is. */
%field { longest_word: usize }
%x CODE
%%
`                       { ECHO; BEGIN(CODE); }
<CODE>`                 { ECHO; BEGIN(INITIAL); }

"..."                   yyout.push('…');
" -- "                  yyout.push('—');
[0-9]-/[0-9]            write!(yyout, "{}–", &yytext[..1])?;
^"* "                   yyout.push_str("• ");
[ \t]+$                 ;
\p{L}+                  { self.longest_word = self.longest_word.max(yytext.chars().count()); ECHO; }
