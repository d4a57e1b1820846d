module packages.
% Universal and existential types, call by value (Mitchell and Plotkin).
kind tm, ty type.
type nat ty.  type arr ty -> ty -> ty.  type all, some (ty -> ty) -> ty.
type zero tm.  type succ tm -> tm.  type case tm -> tm -> (tm -> tm) -> tm.
type abs ty -> (tm -> tm) -> tm.  type app tm -> tm -> tm.
type tabs (ty -> tm) -> tm.  type tapp tm -> ty -> tm.
type pack ty -> tm -> (ty -> ty) -> tm.  type unpack tm -> (ty -> tm -> tm) -> tm.
type of tm -> ty -> o.  type value tm -> o.  type step, steps tm -> tm -> o.
of zero nat.
of (succ M) nat :- of M nat.
of (case M Z S) T :- of M nat, of Z T, pi x\ of x nat => of (S x) T.
of (abs T R) (arr T U) :- pi x\ of x T => of (R x) U.
of (app M N) U :- of M (arr T U), of N T.
of (tabs R) (all F) :- pi a\ of (R a) (F a).
of (tapp M S) (F S) :- of M (all F).
of (pack S M F) (some F) :- of M (F S).
of (unpack M R) U :- of M (some F), pi a\ pi x\ of x (F a) => of (R a x) U.
value zero.
value (succ V) :- value V.
value (abs T R).
value (tabs R).
value (pack S V F) :- value V.
step (case zero Z S) Z.
step (case (succ V) Z S) (S V) :- value V.
step (app (abs T R) V) (R V) :- value V.
step (tapp (tabs R) S) (R S).
step (unpack (pack S V F) R) (R S V) :- value V.
step (succ M) (succ M') :- step M M'.
step (case M Z S) (case M' Z S) :- step M M'.
step (app M N) (app M' N) :- step M M'.
step (app V N) (app V N') :- value V, step N N'.
step (tapp M S) (tapp M' S) :- step M M'.
step (pack S M F) (pack S M' F) :- step M M'.
step (unpack M R) (unpack M' R) :- step M M'.
steps M M.
steps M P :- step M N, steps N P.

%! theorem preservation: of M T, step M N ==> of N T.
%! lemma l_canonical_nat: value V, of V nat ==> V = zero ; (V = succ W, value W).
%! lemma l_canonical_arr: value V, of V (arr T U) ==> V = abs T _.
%! lemma l_canonical_all: value V, of V (all F) ==> V = tabs _.
%! lemma l_canonical_some: value V, of V (some F) ==> V = pack _ W F, value W.
%! theorem progress: of M T ==> value M ; step M _.
%! theorem safety: of M T, steps M N ==> value N ; step N _.
%! lemma l_values_rest: value V, step V N ==> fail.
%! theorem determinism: step M N, step M P ==> N = P.
