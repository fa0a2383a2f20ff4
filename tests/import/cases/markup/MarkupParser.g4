parser grammar MarkupParser;
options { tokenVocab = MarkupLexer; }

document  : content EOF ;
content   : (element | TEXT | CODE | '@' HANDLE)* ;
element   : '<' NAME attribute* ('/' '>' | '>' content '<' '/' NAME '>') ;
attribute : NAME '=' (STRING | BRACES) ;
