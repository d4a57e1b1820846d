%! This comment is no statement, and neither are the others before the first theorem.
%!TEX root = notes.tex
%!!!!!!!!!!
%!
module numbers.
kind nat, tm, ty type.
type z nat.                 type s nat -> nat.
type lam (tm -> tm) -> tm.  type unit tm.
type one ty.                type arr ty -> ty.
type nat, even, odd nat -> o.
type add nat -> nat -> nat -> o.
type of tm -> ty -> o.

nat z.  %! A comment may follow a clause.
nat (s N) :- nat N.
even z.
even (s N) :- odd N.
odd (s N) :- even N.
add z N N.
add (s M) N (s K) :- add M N K.
of unit one.
of (lam R) (arr T) :- pi x\ of x one => of (R x) T.

%! theorem total: nat M, nat N ==> add M N K.
%! theorem function: add M N K,
%!     add M N L
%!   ==> K = L.

%! The next theorem passes under a binder.
% theorem plain: nat N ==> fail.
%! theorem unique: of M T, of M U ==> T = U.
/*
%! theorem hidden: nat N ==> fail.
*/
%! theorem parity: nat N ==> even N ; odd N.
