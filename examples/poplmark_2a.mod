% Part 2A of the POPLmark challenge: F<: is type safe. Subtyping is declarative here.
module poplmark_2a.

kind ty, tm type.
type top ty.
type arrow ty -> ty -> ty.
type all ty -> (ty -> ty) -> ty.
type fun ty -> (tm -> tm) -> tm.
type app tm -> tm -> tm.
type tfun ty -> (ty -> tm) -> tm.
type tapp tm -> ty -> tm.

type sub ty -> ty -> o.
type of tm -> ty -> o.
type value tm -> o.
type step tm -> tm -> o.

sub T T.
sub S top.
sub (arrow S1 S2) (arrow T1 T2) :- sub T1 S1, sub S2 T2.
sub (all S1 S2) (all T1 T2) :- sub T1 S1, pi a\ sub a T1 => sub (S2 a) (T2 a).
sub S T :- sub S U, sub U T.

of (fun S R) (arrow S T) :- pi x\ of x S => of (R x) T.
of (app M N) T :- of M (arrow S T), of N S.
of (tfun S R) (all S T) :- pi a\ sub a S => of (R a) (T a).
of (tapp M U) (T U) :- of M (all S T), sub U S.
of M T :- of M S, sub S T.

value (fun S R).
value (tfun S R).

step (app (fun S R) V) (R V) :- value V.
step (tapp (tfun S R) U) (R U).
step (app M N) (app M' N) :- step M M'.
step (app V N) (app V N') :- value V, step N N'.
step (tapp M U) (tapp M' U) :- step M M'.

% Inversion of subtyping.
%! lemma below_arrow: sub S (arrow T1 T2) ==> S = arrow S1 S2, sub T1 S1, sub S2 T2.
%! lemma below_all: sub S (all T1 T2) ==>
%!   S = all S1 S2, sub T1 S1, (pi a\ sub a T1 => sub (S2 a) (T2 a)).

% Canonical forms, with inversion of typing.
%! lemma functions: of V (arrow T1 T2), value V ==>
%!   V = fun S R, sub T1 S, (pi x\ of x S => of (R x) T2).
%! lemma type_functions: of V (all T1 T2), value V ==>
%!   V = tfun S R, sub T1 S, (pi a\ sub a T1 => of (R a) (T2 a)).

%! theorem preservation: of M T, step M N ==> of N T.
%! theorem progress: of M T ==> value M ; step M _.
