grammar Sums;
file : statement+ EOF ;
statement : 'if' sum 'then' statement ('else' statement)? | 'print' sum ;
sum : <assoc=right> sum '^' sum | sum '*' sum | sum '+' sum | NUMBER ;
NUMBER : [0-9]+ ;
SPACE : [ \t\r\n]+ -> skip ;
