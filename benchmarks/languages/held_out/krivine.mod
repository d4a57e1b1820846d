module krivine.
% Krivine's machine with call/cc, typed by Peirce's law.
kind nat, tm, ty, clos, state type.
type z nat.  type s nat -> nat.
type base ty.  type arr ty -> ty -> ty.
type stop_here, cc tm.  type var nat -> tm.  type lam tm -> tm.  type app tm -> tm -> tm.
type cl tm -> list clos -> clos.  type cont list clos -> clos.
type st clos -> list clos -> state.
type at nat -> list A -> A -> o.
type of list ty -> tm -> ty -> o.
type closure clos -> ty -> o.  type env list clos -> list ty -> o.  type stack list clos -> ty -> o.
type ok, final state -> o.  type step, run state -> state -> o.
at z [X | _] X.
at (s N) [_ | L] X :- at N L X.
of _ stop_here base.
of _ cc (arr (arr (arr A _) A) A).
of G (var N) A :- at N G A.
of G (lam M) (arr A B) :- of [A | G] M B.
of G (app M N) B :- of G M (arr A B), of G N A.
closure (cl M E) A :- env E G, of G M A.
closure (cont K) (arr A _) :- stack K A.
env [] [].
env [C | E] [A | G] :- closure C A, env E G.
stack [] base.
stack [C | K] (arr A B) :- closure C A, stack K B.
ok (st C K) :- closure C A, stack K A.
final (st (cl stop_here _) []).
step (st (cl (var N) E) K) (st C K) :- at N E C.
step (st (cl (app M N) E) K) (st (cl M E) [cl N E | K]).
step (st (cl (lam M) E) [C | K]) (st (cl M [C | E]) K).
step (st (cl cc _) [C | K]) (st C [cont K | K]).
step (st (cont K) [C | _]) (st C K).
run S S.
run S U :- run S T, step T U.

%! lemma l_at_typed: env E G, at N G A, at N E C ==> closure C A.
%! theorem preservation: ok S, step S T ==> ok T.
%! lemma l_at_defined: env E G, at N G A ==> at N E _.
%! theorem progress: ok S ==> final S ; step S _.
%! lemma l_run_ok: run S T, ok S ==> ok T.
%! theorem safety: of [] M base, run (st (cl M []) []) S ==> final S ; step S _.
%! lemma l_at_unique: at N L X, at N L Y ==> X = Y.
%! theorem determinism: step S T, step S U ==> T = U.
