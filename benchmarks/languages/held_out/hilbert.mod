module hilbert.
% Implicational logic with falsehood: natural deduction, a Hilbert system, and truth tables.
kind form, bit, world type.
type p, q, bot form.  type imp form -> form -> form.
type on, off bit.  type world bit -> bit -> world.
type in form -> list form -> o.
type nd, hil list form -> form -> o.  type axiom form -> o.
type sat, unsat world -> form -> o.
in A (A :: G).
in A (B :: G) :- in A G.
nd G A :- in A G.
nd G (imp A B) :- nd (A :: G) B.
nd G B :- nd G (imp A B), nd G A.
nd G A :- nd G bot.
axiom (imp A (imp B A)).
axiom (imp (imp A (imp B C)) (imp (imp A B) (imp A C))).
axiom (imp bot A).
hil G A :- in A G.
hil G A :- axiom A.
hil G B :- hil G (imp A B), hil G A.
sat (world on Y) p.
sat (world X on) q.
sat W (imp A B) :- unsat W A.
sat W (imp A B) :- sat W B.
unsat (world off Y) p.
unsat (world X off) q.
unsat W bot.
unsat W (imp A B) :- sat W A, unsat W B.

%! lemma l_identity G A: hil G (imp A A).
%! lemma l_k B: hil G A ==> hil G (imp B A).
%! lemma l_s: hil G (imp A (imp B C)), hil G (imp A B) ==> hil G (imp A C).
%! theorem deduction: hil (A :: G) B ==> hil G (imp A B).
%! theorem nd_to_hilbert: nd G A ==> hil G A.
%! lemma l_axioms G: axiom A ==> nd G A.
%! theorem hilbert_to_nd: hil G A ==> nd G A.
%! lemma l_bivalent W A: sat W A ; unsat W A.
%! lemma l_exclusive: sat W A, unsat W A ==> fail.
%! theorem soundness: nd G A, (in B G ==> sat W B) ==> sat W A.
%! theorem consistency: nd nil bot ==> fail.
