module nominal.
% Classes with inherited fields, and checked casts. A class is known by its place in the table.
kind nat, class, decl, exp type.
type z nat.  type s nat -> nat.
type object class.  type cls nat -> class.
type extends class -> list class -> decl.
type new class -> list exp -> exp.  type dot exp -> nat -> exp.  type cast class -> exp -> exp.
type item list A -> nat -> A -> o.  type append list A -> list A -> list A -> o.
type fields list decl -> class -> list class -> o.
type subclass list decl -> class -> class -> o.
type has list decl -> exp -> class -> o.  type fit list decl -> list exp -> list class -> o.
type eval list decl -> exp -> exp -> o.  type evals list decl -> list exp -> list exp -> o.
type value exp -> o.  type values list exp -> o.
item [X | _] z X.
item [_ | L] (s N) X :- item L N X.
append [] L L.
append [X | K] L [X | M] :- append K L M.
fields _ object [].
fields P (cls N) All :- item P N (extends D Own), fields P D Inherited, append Inherited Own All.
subclass _ C C.
subclass P (cls N) E :- item P N (extends D _), subclass P D E.
has P (new C Es) C :- fields P C Ts, fit P Es Ts.
has P (dot E I) T :- has P E C, fields P C Ts, item Ts I T.
has P (cast C E) C :- has P E _.
fit _ [] [].
fit P [E | Es] [T | Ts] :- has P E S, subclass P S T, fit P Es Ts.
eval P (new C Es) (new C Vs) :- evals P Es Vs.
eval P (dot E I) V :- eval P E (new _ Vs), item Vs I V.
eval P (cast C E) (new D Vs) :- eval P E (new D Vs), subclass P D C.
evals _ [] [].
evals P [E | Es] [V | Vs] :- eval P E V, evals P Es Vs.
value (new _ Vs) :- values Vs.
values [].
values [V | Vs] :- value V, values Vs.

%! lemma l_item_unique: item L N X, item L N Y ==> X = Y.
%! lemma l_append_unique: append K L M, append K L N ==> M = N.
%! lemma l_fields_unique: fields P C Fs, fields P C Gs ==> Fs = Gs.
%! theorem unique_types: has P E C, has P E D ==> C = D.
%! lemma l_subclass_trans: subclass P C D, subclass P D E ==> subclass P C E.
%! lemma l_item_append: append K L M, item K I T ==> item M I T.
%! theorem fields_are_inherited: subclass P C D, fields P C Fs, fields P D Gs, item Gs I T ==> item Fs I T.
%! lemma l_fit_item: fit P Es Ts, item Ts I T, item Es I E ==> has P E S, subclass P S T.
%! theorem soundness: has P E T, eval P E V ==> has P V S, subclass P S T.
%! and l_soundness_list: fit P Es Ts, evals P Es Vs ==> fit P Vs Ts.
%! lemma l_values_item: values Vs, item Vs I V ==> value V.
%! theorem results_are_values: eval P E V ==> value V.
%! and l_results_list: evals P Es Vs ==> values Vs.
