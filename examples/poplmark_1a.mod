% Part 1A of the POPLmark challenge: algorithmic subtyping in F<: is reflexive and transitive.
module poplmark_1a.

kind ty type.
type top ty.
type arrow ty -> ty -> ty.
type all ty -> (ty -> ty) -> ty.

% The environment is made of assumptions: `var X` declares a variable, and `bound X T` bounds it.
type var, wf ty -> o.
type bound, sub ty -> ty -> o.

wf top.
wf X :- var X.
wf (arrow S T) :- wf S, wf T.
wf (all S T) :- wf S, pi x\ var x => wf (T x).

sub S top.
sub X X :- var X.
sub X T :- var X, bound X U, sub U T.
sub (arrow S1 S2) (arrow T1 T2) :- sub T1 S1, sub S2 T2.
sub (all S1 S2) (all T1 T2) :- sub T1 S1, pi x\ var x => bound x T1 => sub (S2 x) (T2 x).

%! theorem reflexivity: wf T ==> sub T T.

% These two are proved together, first by induction on the type in the middle.
%! theorem transitivity: wf Q, sub S Q, sub Q T ==> sub S T.
%! and narrowing: wf Q, sub P Q, (bound X Q => sub M N) ==> (bound X P => sub M N).
