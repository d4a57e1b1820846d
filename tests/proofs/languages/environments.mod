% De Bruijn indices, explicit contexts, and evaluation to closures.
module environments.
kind nat, ty, tm, val type.
type z nat.
type s nat -> nat.
type unit ty.
type arr ty -> ty -> ty.
type var nat -> tm.
type star tm.
type lam tm -> tm.
type app, let tm -> tm -> tm.
type done val.
type closure list val -> tm -> val.
type nth nat -> list A -> A -> o.
type of list ty -> tm -> ty -> o.
type has val -> ty -> o.
type fits list val -> list ty -> o.
type eval list val -> tm -> val -> o.

nth z (X :: L) X.
nth (s N) (Y :: L) X :- nth N L X.
of G (var N) T :- nth N G T.
of G star unit.
of G (lam M) (arr A B) :- of (A :: G) M B.
of G (app M N) B :- of G M (arr A B), of G N A.
of G (let M N) B :- of G M A, of (A :: G) N B.
has done unit.
has (closure E M) (arr A B) :- fits E G, of (A :: G) M B.
fits nil nil.
fits (V :: E) (T :: G) :- has V T, fits E G.
eval E (var N) V :- nth N E V.
eval E star done.
eval E (lam M) (closure E M).
eval E (app M N) V :- eval E M (closure F B), eval E N W, eval (W :: F) B V.
eval E (let M N) V :- eval E M W, eval (W :: E) N V.

%! theorem lookup: fits E G, nth N G T, nth N E V ==> has V T.
%! theorem preservation: fits E G, of G M T, eval E M V ==> has V T.
%! theorem determinism: eval E M V, eval E M W ==> V = W.
