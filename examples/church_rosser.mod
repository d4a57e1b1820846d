% The Church-Rosser theorem for β-reduction, by Takahashi's method of complete developments.
module church_rosser.

kind tm type.
type app tm -> tm -> tm.
type lam (tm -> tm) -> tm.

type term, inert tm -> o.
type step, steps, par, pars, develop tm -> tm -> o.

term (app M N) :- term M, term N.
term (lam R) :- pi x\ term x => term (R x).

% One β-step anywhere in a term, and any number of them.
step (app (lam R) N) (R N).
step (app M N) (app M' N) :- step M M'.
step (app M N) (app M N') :- step N N'.
step (lam R) (lam S) :- pi x\ step (R x) (S x).

steps M M.
steps M P :- step M N, steps N P.

% A parallel step contracts any of the redexes that a term has.
par (app (lam R) N) (S N') :- par (lam R) (lam S), par N N'.
par (app M N) (app M' N') :- par M M', par N N'.
par (lam R) (lam S) :- pi x\ par x x => par (R x) (S x).

pars M M.
pars M P :- par M N, pars N P.

% The complete development contracts all of them. A term is inert if it is no abstraction.
inert (app M N).

develop (app (lam R) N) (S N') :- develop (lam R) (lam S), develop N N'.
develop (app M N) (app M' N') :- inert M, develop M M', develop N N'.
develop (lam R) (lam S) :- pi x\ inert x => develop x x => develop (R x) (S x).

% Parallel reduction has the diamond property, and so its closure is confluent.
%! lemma par_terms: par M N ==> term M, term N.
%! lemma substitution: (pi x\ par x x => par (R x) (S x)), par N N' ==> par (R N) (S N').
%! lemma developable: term M ==> develop M _.
%! lemma triangle: par M N, develop M P ==> par N P.
%! lemma diamond: par M N, par M P ==> par N Q, par P Q.
%! lemma strip: par M N, pars M P ==> pars N Q, par P Q.
%! lemma confluence: pars M N, pars M P ==> pars N Q, pars P Q.

% That closure is β-reduction itself.
%! lemma par_reflexive: term M ==> par M M.
%! lemma step_par: term M, step M N ==> par M N.
%! lemma steps_pars: term M, steps M N ==> pars M N.
%! lemma transitive: steps M N, steps N P ==> steps M P.
%! lemma steps_left N: steps M M' ==> steps (app M N) (app M' N).
%! lemma steps_right M: steps N N' ==> steps (app M N) (app M N').
%! lemma steps_lam: (pi x\ steps (R x) (S x)) ==> steps (lam R) (lam S).
%! lemma par_steps: par M N ==> steps M N.
%! lemma pars_steps: pars M N ==> steps M N.

%! theorem church_rosser: term M, steps M N, steps M P ==> steps N Q, steps P Q.
