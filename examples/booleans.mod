% The simply typed lambda calculus with booleans, with the names and the notation of a textbook.
module booleans.

kind term, ty  type.

type bool      ty.
type arr       ty -> ty -> ty.

type lam       ty -> (term -> term) -> term.
type app       term -> term -> term.
type tt, ff    term.
type if        term -> term -> term -> term.

type of        term -> ty -> o.
type value     term -> o.
type step      term -> term -> o.

%! notation arr A B = "{A} → {B}" right 1.
%! notation lam A (x\ M) = "λ{x}:{A}. {M}" right 1.
%! notation app M N = "{M} {N}" left 2.
%! notation tt = "true".
%! notation ff = "false".
%! notation if C M N = "if {C} then {M} else {N}" right 1.
%! notation of M A = "{M} : {A}".
%! notation value V = "{V} value".
%! notation step M N = "{M} ⟶ {N}".

%! rule T-Abs
of (lam A M) (arr A B) :- pi x\ of x A => of (M x) B.
%! rule T-App
of (app M N) B :- of M (arr A B), of N A.
%! rule T-True
of tt bool.
%! rule T-False
of ff bool.
%! rule T-If
of (if C M1 M2) A :- of C bool, of M1 A, of M2 A.

%! rule V-Abs
value (lam A M).
%! rule V-True
value tt.
%! rule V-False
value ff.

%! rule E-Beta
step (app (lam A M) V) (M V) :- value V.
%! rule E-App1
step (app M N) (app M' N) :- step M M'.
%! rule E-App2
step (app V N) (app V N') :- value V, step N N'.
%! rule E-IfTrue
step (if tt M N) M.
%! rule E-IfFalse
step (if ff M N) N.
%! rule E-If
step (if C M N) (if C' M N) :- step C C'.

%! theorem preservation: of M A, step M M' ==> of M' A.
%! theorem progress: of M A ==> value M ; step M M'.
%! theorem determinism: step M N1, step M N2 ==> N1 = N2.
