% Reduction under term binders and type binders, and a binder of two variables.
module binders.
kind ty, tm type.
type arr, prod ty -> ty -> ty.
type all (ty -> ty) -> ty.
type lam ty -> (tm -> tm) -> tm.
type app, pair tm -> tm -> tm.
type tlam (ty -> tm) -> tm.
type tapp tm -> ty -> tm.
type split tm -> (tm -> tm -> tm) -> tm.
type of tm -> ty -> o.
type step, copy tm -> tm -> o.

of (lam A R) (arr A B) :- pi x\ of x A => of (R x) B.
of (app M N) B :- of M (arr A B), of N A.
of (tlam R) (all T) :- pi a\ of (R a) (T a).
of (tapp M A) (T A) :- of M (all T).
of (pair M N) (prod A B) :- of M A, of N B.
of (split M R) C :- of M (prod A B), pi x\ pi y\ of x A => of y B => of (R x y) C.

step (app (lam A R) N) (R N).
step (tapp (tlam R) A) (R A).
step (split (pair M N) R) (R M N).
step (app M N) (app M' N) :- step M M'.
step (app M N) (app M N') :- step N N'.
step (lam A R) (lam A S) :- pi x\ step (R x) (S x).
step (tlam R) (tlam S) :- pi a\ step (R a) (S a).
step (split M R) (split M S) :- pi x\ pi y\ step (R x y) (S x y).

type steps tm -> tm -> o.
steps M M.
steps M P :- step M N, steps N P.

%! theorem preservation: of M T, step M N ==> of N T.
%! theorem many: of M T, steps M N ==> of N T.
%! theorem unique: of M A, of M B ==> A = B.
