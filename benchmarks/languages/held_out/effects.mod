module effects.
% Fine-grain call by value with a type and effect system: an effect lists the operations that may be performed.
kind op, ty, val, comp, label type.
type flip, poll, ask op.
type bool ty.  type fun ty -> list op -> ty -> ty.
type yes, no val.  type fn ty -> (val -> comp) -> val.
type return val -> comp.  type do comp -> (val -> comp) -> comp.  type call val -> val -> comp.
type cond val -> comp -> comp -> comp.  type perform op -> comp.
type tau label.  type does op -> label.
type member op -> list op -> o.  type subset list op -> list op -> o.
type vty val -> ty -> o.  type cty comp -> ty -> list op -> o.
type step comp -> label -> comp -> o.  type trace comp -> list op -> val -> o.
member O (O :: E).
member O (P :: E) :- member O E.
subset nil F.
subset (O :: E) F :- member O F, subset E F.
vty yes bool.
vty no bool.
vty (fn A C) (fun A E B) :- pi x\ vty x A => cty (C x) B E.
cty (return V) A E :- vty V A.
cty (do C K) B E :- cty C A E, pi x\ vty x A => cty (K x) B E.
cty (call V W) B F :- vty V (fun A E B), vty W A, subset E F.
cty (cond V C D) A E :- vty V bool, cty C A E, cty D A E.
cty (perform O) bool E :- member O E.
step (do (return V) K) tau (K V).
step (do C K) L (do D K) :- step C L D.
step (call (fn A C) V) tau (C V).
step (cond yes C D) tau C.
step (cond no C D) tau D.
step (perform O) (does O) (return yes).
step (perform O) (does O) (return no).
trace (return V) nil V.
trace C Os V :- step C tau D, trace D Os V.
trace C (O :: Os) V :- step C (does O) D, trace D Os V.

%! lemma l_member_subset: member O E, subset E F ==> member O F.
%! lemma l_subset_trans: subset D E, subset E F ==> subset D F.
%! lemma l_subeffecting: cty C A E, subset E F ==> cty C A F.
%! theorem preservation: cty C A E, step C L D ==> cty D A E.
%! theorem progress: cty C A E ==> C = return _ ; step C _ _.
%! lemma l_step_allowed: cty C A E, step C (does O) D ==> member O E.
%! theorem effect_soundness: cty C A E, trace C Os V ==> subset Os E, vty V A.
%! theorem purity: cty C A nil, trace C Os V ==> Os = nil.
