% Evaluation frames as functions.
module frames.
kind ty, tm type.
type nat ty.
type arr ty -> ty -> ty.
type z tm.
type s tm -> tm.
type lam ty -> (tm -> tm) -> tm.
type app tm -> tm -> tm.
type of tm -> ty -> o.
type value tm -> o.
type frame (tm -> tm) -> o.
type step tm -> tm -> o.

of z nat.
of (s M) nat :- of M nat.
of (lam A R) (arr A B) :- pi x\ of x A => of (R x) B.
of (app M N) B :- of M (arr A B), of N A.
value z.
value (s V) :- value V.
value (lam A R).
frame s.
frame (x\ app x N).
frame (x\ app V x) :- value V.
step (app (lam A R) V) (R V) :- value V.
step (E M) (E N) :- frame E, step M N.

%! theorem preservation: of M T, step M N ==> of N T.
%! theorem progress: of M T ==> value M ; step M _.
%! theorem determinism: step M N, step M P ==> N = P.
