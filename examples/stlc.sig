sig stlc.

kind ty, tm  type.

type nat, unit      ty.
type arrow          ty -> ty -> ty.
type prod, sum      ty -> ty -> ty.

type abs, fix       (tm -> tm) -> tm.
type app            tm -> tm -> tm.
type star, zero     tm.
type succ           tm -> tm.
type ifz            tm -> tm -> (tm -> tm) -> tm.
type pair           tm -> tm -> tm.
type fst, snd       tm -> tm.
type inl, inr       tm -> tm.
type case           tm -> (tm -> tm) -> (tm -> tm) -> tm.

type of             tm -> ty -> o.
type value          tm -> o.
type step, eval     tm -> tm -> o.
