module mixed.
accumulate numbers.
kind empty type.
type void empty -> o.
type any A -> o.
any _.

%! theorem successor: nat N ==> add (s z) N K.
%! theorem all_even: nat N ==> even N.
%! theorem commutes: nat M, nat N, add M N K ==> add N M K.
