% Polymorphic predicates, and a lemma that is used under assumptions.
module lists.
type append list A -> list A -> list A -> o.
append nil L L.
append (X :: A) B (X :: C) :- append A B C.

kind tm type.
type c tm.
type lam (tm -> tm) -> tm.
type app tm -> tm -> tm.
type copy, same tm -> tm -> o.
copy c c.
copy (app M N) (app P Q) :- copy M P, copy N Q.
copy (lam R) (lam S) :- pi x\ copy x x => copy (R x) (S x).
same (lam R) (lam S) :- pi x\ copy x x => copy (S x) (R x).

%! theorem associative: append A B AB, append AB C ABC
%!   ==> append B C BC, append A BC ABC.
%! theorem functional: append A B C, append A B D ==> C = D.
%! theorem symmetric: copy M N ==> copy N M.
%! theorem same: same M N ==> copy M N.
