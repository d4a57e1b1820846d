module coercions.
% Henglein's coercions for a gradually typed lambda calculus.
kind tm, ty, co type.
type dyn, bool ty.  type arr ty -> ty -> ty.
type idc, inj, proj ty -> co.  type func, seq co -> co -> co.
type tt, ff, blame tm.  type if tm -> tm -> tm -> tm.
type abs ty -> (tm -> tm) -> tm.  type app tm -> tm -> tm.  type coerce co -> tm -> tm.
type ground ty -> o.  type clash, consistent ty -> ty -> o.
type converts co -> ty -> ty -> o.  type of tm -> ty -> o.
type inert co -> o.  type value tm -> o.  type step tm -> tm -> o.
ground bool.
ground (arr dyn dyn).
clash bool (arr dyn dyn).
clash (arr dyn dyn) bool.
consistent dyn T.
consistent T dyn.
consistent bool bool.
consistent (arr A B) (arr C D) :- consistent A C, consistent B D.
converts (idc T) T T.
converts (inj G) G dyn :- ground G.
converts (proj G) dyn G :- ground G.
converts (func C D) (arr A B) (arr A' B') :- converts C A' A, converts D B B'.
converts (seq C D) S U :- converts C S T, converts D T U.
of tt bool.
of ff bool.
of blame T.
of (if C M N) T :- of C bool, of M T, of N T.
of (abs T R) (arr T U) :- pi x\ of x T => of (R x) U.
of (app M N) U :- of M (arr T U), of N T.
of (coerce C M) T :- converts C S T, of M S.
inert (inj G).
inert (func C D).
value tt.
value ff.
value (abs T R).
value (coerce C V) :- inert C, value V.
step (if tt M N) M.
step (if ff M N) N.
step (app (abs T R) V) (R V) :- value V.
step (app (coerce (func C D) V) W) (coerce D (app V (coerce C W))) :- value V, value W.
step (coerce (idc T) V) V :- value V.
step (coerce (seq C D) V) (coerce D (coerce C V)) :- value V.
step (coerce (proj G) (coerce (inj G) V)) V :- value V.
step (coerce (proj H) (coerce (inj G) V)) blame :- value V, clash G H.
step (if C M N) (if C' M N) :- step C C'.
step (app M N) (app M' N) :- step M M'.
step (app V N) (app V N') :- value V, step N N'.
step (coerce C M) (coerce C M') :- step M M'.
step (if blame M N) blame.
step (app blame N) blame.
step (app V blame) blame :- value V.
step (coerce C blame) blame.

%! theorem coercions_have_one_type: converts C S T, converts C S' T' ==> S = S', T = T'.
%! theorem preservation: of M T, step M N ==> of N T.
%! lemma l_grounds: ground G, ground H ==> G = H ; clash G H.
%! lemma l_canonical_bool: value V, of V bool ==> V = tt ; V = ff.
%! lemma l_canonical_dyn: value V, of V dyn ==> V = coerce (inj G) W, ground G, value W.
%! lemma l_apply: value V, of V (arr T U), value W ==> step (app V W) _.
%! lemma l_coerce: converts C S T, value V, of V S ==> value (coerce C V) ; step (coerce C V) _.
%! theorem progress: of M T ==> value M ; M = blame ; step M _.
%! lemma l_dynamic T: converts _ T dyn, converts _ dyn T.
%! theorem consistent_types_convert: consistent S T ==> converts _ S T, converts _ T S.
