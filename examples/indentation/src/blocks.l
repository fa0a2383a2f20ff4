/* At the start of a line the scanner is in INITIAL, where it compares the line's indentation with
   that of the open blocks. A line that closes several is read once for each of them. */
%field { depths: Vec<usize> }
%x LINE

%%

[ ]*(#.*)?\r?\n     ;
[ ]*(#.*)?          ;
[ ]*/[^ #\r\n]      {
                        let depth = self.depths.last().copied().unwrap_or(0);
                        if yyleng < depth {
                            self.depths.pop();
                            if self.depths.last().copied().unwrap_or(0) < yyleng {
                                return Err("no open block has this indentation");
                            }
                            yyless(0);
                            return DEDENT;
                        }
                        BEGIN(LINE);
                        if yyleng > depth {
                            self.depths.push(yyleng);
                            return INDENT;
                        }
                    }
<<EOF>>             {
                        if self.depths.pop().is_some() {
                            return DEDENT;
                        }
                        yyterminate();
                    }

<LINE>{
  "print"           return PRINT;
  "repeat"          return REPEAT;
  "times"           return TIMES;
  [a-z]+            return NAME;
  [0-9]+            return NUMBER;
  [=+:]             return yytext[0];
  [ ]+|#.*          ;
  \r?\n             { BEGIN(INITIAL); return NEWLINE; }
  <<EOF>>           { BEGIN(INITIAL); return NEWLINE; }
}
