% A machine with a stack of frames, and with errors that unwind it.
module machine.
kind ty, tm, frame, state type.
type bool ty.
type arr ty -> ty -> ty.
type tt, ff, oops tm.
type if tm -> tm -> tm -> tm.
type lam ty -> (tm -> tm) -> tm.
type app, try tm -> tm -> tm.
type testing tm -> tm -> frame.
type function, argument, handler tm -> frame.
type run, give list frame -> tm -> state.
type unwind list frame -> state.
type of tm -> ty -> o.
type value tm -> o.
type takes frame -> ty -> ty -> o.
type stack list frame -> ty -> ty -> o.
type ok state -> ty -> o.
type next state -> state -> o.
type final state -> o.

of tt bool.
of ff bool.
of oops T.
of (if C M N) T :- of C bool, of M T, of N T.
of (lam A R) (arr A B) :- pi x\ of x A => of (R x) B.
of (app M N) B :- of M (arr A B), of N A.
of (try M H) T :- of M T, of H T.
value tt.
value ff.
value (lam A R).

takes (testing M N) bool T :- of M T, of N T.
takes (function N) (arr A B) B :- of N A.
takes (argument V) A B :- value V, of V (arr A B).
takes (handler H) T T :- of H T.
stack nil T T.
stack (F :: K) A C :- takes F A B, stack K B C.
ok (run K M) T :- of M A, stack K A T.
ok (give K V) T :- value V, of V A, stack K A T.
ok (unwind K) T :- stack K A T.

next (run K V) (give K V) :- value V.
next (run K oops) (unwind K).
next (run K (if C M N)) (run (testing M N :: K) C).
next (run K (app M N)) (run (function N :: K) M).
next (run K (try M H)) (run (handler H :: K) M).
next (give (testing M N :: K) tt) (run K M).
next (give (testing M N :: K) ff) (run K N).
next (give (function N :: K) V) (run (argument V :: K) N).
next (give (argument (lam A R) :: K) V) (run K (R V)).
next (give (handler H :: K) V) (give K V).
next (unwind (handler H :: K)) (run K H).
next (unwind (testing M N :: K)) (unwind K).
next (unwind (function N :: K)) (unwind K).
next (unwind (argument V :: K)) (unwind K).
final (give nil V).
final (unwind nil).

%! theorem preservation: ok S T, next S S' ==> ok S' T.
%! theorem progress: ok S T ==> final S ; next S _.
%! theorem determinism: next S A, next S B ==> A = B.
