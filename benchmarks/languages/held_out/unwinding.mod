module unwinding.
% Compiling exceptions to a machine that unwinds its stack (after Hutton and Wright).
kind nat, expr, code, item type.
type z nat.  type s nat -> nat.
type lit nat -> expr.  type plus, catch expr -> expr -> expr.  type throw expr.
type done, raise code.  type push nat -> code -> code.  type add, unmark code -> code.  type mark code -> code -> code.
type num nat -> item.  type handler code -> item.
type sum nat -> nat -> nat -> o.
type yields expr -> nat -> o.  type throws expr -> o.
type comp expr -> code -> code -> o.
type exec code -> list item -> list item -> o.  type unwind list item -> list item -> o.
sum z N N.
sum (s M) N (s K) :- sum M N K.
yields (lit N) N.
yields (plus X Y) K :- yields X M, yields Y N, sum M N K.
yields (catch X H) N :- yields X N.
yields (catch X H) N :- throws X, yields H N.
throws throw.
throws (plus X Y) :- throws X.
throws (plus X Y) :- yields X M, throws Y.
throws (catch X H) :- throws X, throws H.
comp (lit N) C (push N C).
comp (plus X Y) C CX :- comp Y (add C) CY, comp X CY CX.
comp throw C raise.
comp (catch X H) C (mark CH CX) :- comp H C CH, comp X (unmark C) CX.
exec done S S.
exec (push N C) S R :- exec C (num N :: S) R.
exec (add C) (num N :: num M :: S) R :- sum M N K, exec C (num K :: S) R.
exec raise S R :- unwind S R.
exec (mark H C) S R :- exec C (handler H :: S) R.
exec (unmark C) (num N :: handler H :: S) R :- exec C (num N :: S) R.
unwind nil nil.
unwind (num N :: S) R :- unwind S R.
unwind (handler H :: S) R :- exec H S R.

%! lemma l_yields: yields E N, comp E C D, exec C (num N :: S) R ==> exec D S R.
%! and l_throws: throws E, comp E C D, unwind S R ==> exec D S R.
%! theorem correct_value: yields E N, comp E done C ==> exec C nil (num N :: nil).
%! theorem correct_throw: throws E, comp E done C ==> exec C nil nil.
%! theorem compiler_total E C: comp E C _.
%! lemma l_sum_total M N: sum M N _.
%! theorem evaluation_total E: yields E _ ; throws E.
%! lemma l_sum_unique: sum M N K, sum M N L ==> K = L.
%! theorem machine_deterministic: exec C S R, exec C S Q ==> R = Q.
%! and l_unwind_deterministic: unwind S R, unwind S Q ==> R = Q.
