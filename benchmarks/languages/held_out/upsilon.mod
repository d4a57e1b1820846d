module upsilon.
% Lescanne's calculus of explicit substitutions, simply typed.
kind nat, tm, sb, ty type.
type z nat.  type s nat -> nat.
type i ty.  type arr ty -> ty -> ty.
type ix nat -> tm.  type lam ty -> tm -> tm.  type app tm -> tm -> tm.  type clo tm -> sb -> tm.
type slash tm -> sb.  type lift sb -> sb.  type shift sb.
type of list ty -> tm -> ty -> o.  type maps list ty -> sb -> list ty -> o.
type red, reds tm -> tm -> o.  type sred sb -> sb -> o.  type pure tm -> o.
of (A :: G) (ix z) A.
of (B :: G) (ix (s N)) A :- of G (ix N) A.
of G (lam A M) (arr A B) :- of (A :: G) M B.
of G (app M N) B :- of G M (arr A B), of G N A.
of G (clo M S) A :- maps G S D, of D M A.
maps G (slash M) (A :: G) :- of G M A.
maps (A :: G) (lift S) (A :: D) :- maps G S D.
maps (A :: G) shift G.
red (app (lam A M) N) (clo M (slash N)).
red (clo (app M N) S) (app (clo M S) (clo N S)).
red (clo (lam A M) S) (lam A (clo M (lift S))).
red (clo (ix z) (slash M)) M.
red (clo (ix (s N)) (slash M)) (ix N).
red (clo (ix z) (lift S)) (ix z).
red (clo (ix (s N)) (lift S)) (clo (clo (ix N) S) shift).
red (clo (ix N) shift) (ix (s N)).
red (lam A M) (lam A M') :- red M M'.
red (app M N) (app M' N) :- red M M'.
red (app M N) (app M N') :- red N N'.
red (clo M S) (clo M' S) :- red M M'.
red (clo M S) (clo M S') :- sred S S'.
sred (slash M) (slash M') :- red M M'.
sred (lift S) (lift S') :- sred S S'.
reds M M.
reds M P :- red M N, reds N P.
pure (ix N).
pure (lam A M) :- pure M.
pure (app M N) :- pure M, pure N.

%! theorem subject_reduction: of G M A, red M N ==> of G N A.
%! and l_subject_reduction_sb: maps G S D, sred S T ==> maps G T D.
%! theorem many_steps: of G M A, reds M N ==> of G N A.
%! theorem unique_types: of G M A, of G M B ==> A = B.
%! and l_unique_contexts: maps G S D, maps G S E ==> D = E.
%! lemma l_closure_reduces S: pure M ==> red (clo M S) _.
%! theorem normal_forms_are_pure M: pure M ; red M _.
