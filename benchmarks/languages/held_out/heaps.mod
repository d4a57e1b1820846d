module heaps.
% A big-step interpreter with closures and a heap of references, and store typings that grow.
kind nat, tm, ty, val type.
type z nat.  type s nat -> nat.
type unit ty.  type arr ty -> ty -> ty.  type ref ty -> ty.
type skip tm.  type var nat -> tm.  type lam, new, get tm -> tm.  type app, put tm -> tm -> tm.
type void val.  type loc nat -> val.  type clo list val -> tm -> val.
type nth list A -> nat -> A -> o.
type set, alloc list A -> nat -> A -> list A -> o.
type of list ty -> tm -> ty -> o.
type prefix_of list ty -> list ty -> o.
type vof list ty -> val -> ty -> o.  type each list ty -> list val -> list ty -> o.
type eval list val -> list val -> tm -> val -> list val -> o.
nth (X :: L) z X.
nth (Y :: L) (s N) X :- nth L N X.
set (Y :: L) z X (X :: L).
set (Y :: L) (s N) X (Y :: K) :- set L N X K.
alloc nil z X (X :: nil).
alloc (Y :: L) (s N) X (Y :: K) :- alloc L N X K.
prefix_of nil W.
prefix_of (T :: W) (T :: W') :- prefix_of W W'.
of G skip unit.
of G (var N) T :- nth G N T.
of G (lam M) (arr T U) :- of (T :: G) M U.
of G (app M N) U :- of G M (arr T U), of G N T.
of G (new M) (ref T) :- of G M T.
of G (get M) T :- of G M (ref T).
of G (put M N) unit :- of G M (ref T), of G N T.
vof W void unit.
vof W (loc L) (ref T) :- nth W L T.
vof W (clo E M) (arr T U) :- each W E G, of (T :: G) M U.
each W nil nil.
each W (V :: Vs) (T :: Ts) :- vof W V T, each W Vs Ts.
eval E H skip void H.
eval E H (var N) V H :- nth E N V.
eval E H (lam M) (clo E M) H.
eval E H (app M N) V H3 :- eval E H M (clo F B) H1, eval E H1 N A H2, eval (A :: F) H2 B V H3.
eval E H (new M) (loc L) H2 :- eval E H M V H1, alloc H1 L V H2.
eval E H (get M) V H1 :- eval E H M (loc L) H1, nth H1 L V.
eval E H (put M N) void H3 :- eval E H M (loc L) H1, eval E H1 N V H2, set H2 L V H3.

%! lemma l_prefix_refl W: prefix_of W W.
%! lemma l_prefix_trans: prefix_of A B, prefix_of B C ==> prefix_of A C.
%! lemma l_prefix_nth: prefix_of W W', nth W L T ==> nth W' L T.
%! lemma l_vof_grows: vof W V T, prefix_of W W' ==> vof W' V T.
%! and l_each_grows: each W Vs Ts, prefix_of W W' ==> each W' Vs Ts.
%! lemma l_each_nth: each W Vs Ts, nth Ts N T, nth Vs N V ==> vof W V T.
%! lemma l_each_set: each W Vs Ts, nth Ts N T, vof W V T, set Vs N V Us ==> each W Us Ts.
%! lemma l_each_alloc: each W Vs Ts, vof W V T, alloc Vs L V Us ==> alloc Ts L T Ss, each W Us Ss.
%! lemma l_alloc_prefix: alloc W L T W' ==> prefix_of W W', nth W' L T.
%! theorem soundness: eval E H M V H', of G M T, each W E G, each W H W ==> prefix_of W W', vof W' V T, each W' H' W'.
%! theorem no_dangling_result: of nil M (ref T), eval nil nil M V H ==> V = loc L, each W H W, nth W L T.
%! lemma l_set_keeps: set H L V H', nth H K A ==> nth H' K _.
%! lemma l_alloc_keeps: alloc H L V H', nth H K A ==> nth H' K A.
%! theorem nothing_is_freed: eval E H M V H', nth H K A ==> nth H' K _.
%! lemma l_nth_unique: nth L N X, nth L N Y ==> X = Y.
%! lemma l_set_unique: set H L V A, set H L V B ==> A = B.
%! lemma l_alloc_unique: alloc H L V A, alloc H K V B ==> L = K, A = B.
%! theorem determinism: eval E H M V A, eval E H M U B ==> V = U, A = B.
