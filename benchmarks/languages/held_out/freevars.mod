module freevars.
% A language with named variables, let and pairs: free variables, and an interpreter with environments.
kind exp, ty, val type.  kind entry type -> type.
type one ty.  type times, to ty -> ty -> ty.
type triv exp.  type id string -> exp.  type fn string -> ty -> exp -> exp.  type ap, pair exp -> exp -> exp.
type left, right exp -> exp.  type let string -> exp -> exp -> exp.
type vtriv val.  type vpair val -> val -> val.  type vfn list (entry val) -> string -> exp -> val.
type has string -> A -> entry A.
type find list (entry A) -> string -> A -> o.
type free string -> exp -> o.
type types list (entry ty) -> exp -> ty -> o.
type eval list (entry val) -> exp -> val -> o.
type inhabits val -> ty -> o.  type agrees list (entry val) -> list (entry ty) -> o.
find [has X A | _] X A.
find [has Y _ | L] X A :- find L X A, not (X = Y).
free X (id X).
free X (fn Y _ E) :- free X E, not (X = Y).
free X (ap E F) :- free X E ; free X F.
free X (pair E F) :- free X E ; free X F.
free X (left E) :- free X E.
free X (right E) :- free X E.
free X (let _ E _) :- free X E.
free X (let Y _ F) :- free X F, not (X = Y).
types _ triv one.
types G (id X) T :- find G X T.
types G (fn X T E) (to T U) :- types [has X T | G] E U.
types G (ap E F) U :- types G E (to T U), types G F T.
types G (pair E F) (times T U) :- types G E T, types G F U.
types G (left E) T :- types G E (times T _).
types G (right E) U :- types G E (times _ U).
types G (let X E F) U :- types G E T, types [has X T | G] F U.
eval _ triv vtriv.
eval R (id X) V :- find R X V.
eval R (fn X _ E) (vfn R X E).
eval R (ap E F) V :- eval R E (vfn Q X B), eval R F W, eval [has X W | Q] B V.
eval R (pair E F) (vpair V W) :- eval R E V, eval R F W.
eval R (left E) V :- eval R E (vpair V _).
eval R (right E) W :- eval R E (vpair _ W).
eval R (let X E F) W :- eval R E V, eval [has X V | R] F W.
inhabits vtriv one.
inhabits (vpair V W) (times T U) :- inhabits V T, inhabits W U.
inhabits (vfn R X E) (to T U) :- agrees R G, types [has X T | G] E U.
agrees [] [].
agrees [has X V | R] [has X T | G] :- inhabits V T, agrees R G.

%! lemma l_free_in_context: types G E T, free X E ==> find G X _.
%! theorem typed_programs_are_closed: types [] E T, free X E ==> fail.
%! theorem context_invariance: types G E T, (free X E, find G X A ==> find H X A) ==> types H E T.
%! lemma l_find_agrees: agrees R G, find G X T, find R X V ==> inhabits V T.
%! theorem soundness: types G E T, agrees R G, eval R E V ==> inhabits V T.
%! lemma l_find_unique: find L X A, find L X B ==> A = B.
%! theorem determinism: eval R E V, eval R E W ==> V = W.
