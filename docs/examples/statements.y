%token NUMBER IF "if" THEN "then" ELSE "else"
%left '+'
%left '*'
%expect 1  /* the dangling else */
%%
statement : sum                 { print($1); }
          | "if" sum "then" statement
          | "if" sum "then" statement "else" statement ;
sum       : sum '+' sum         { $$ = $1 + $3; }
          | sum '*' sum         { $$ = $1 * $3; }
          | NUMBER ;
