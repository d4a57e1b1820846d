% Gentzen's theorem for intuitionistic logic: the rule of cut adds nothing to the sequent calculus.
% The sequent A1, ..., An |- C is the goal `conc C` under the assumptions `hyp A1`, ..., `hyp An`.
module cut_elimination.

kind form type.
type atom string -> form.
type top, bot form.
type and, or, imp form -> form -> form.

type form, hyp, conc form -> o.

form (atom P).
form top.
form bot.
form (and A B) :- form A, form B.
form (or A B) :- form A, form B.
form (imp A B) :- form A, form B.

conc A :- hyp A.

conc top.
conc (and A B) :- conc A, conc B.
conc (or A B) :- conc A.
conc (or A B) :- conc B.
conc (imp A B) :- hyp A => conc B.

conc C :- hyp bot.
conc C :- hyp (and A B), hyp A => hyp B => conc C.
conc C :- hyp (or A B), (hyp A => conc C), (hyp B => conc C).
conc C :- hyp (imp A B), conc A, hyp B => conc C.

% Three of the right rules are invertible.
%! lemma absurdity C: conc bot ==> conc C.
%! lemma both: conc (and A B) ==> conc A, conc B.
%! lemma discharge: conc (imp A B) ==> (hyp A => conc B).

% The induction is on the formula, and then on the two derivations.
%! theorem cut: form A, conc A, (hyp A => conc C) ==> conc C.
