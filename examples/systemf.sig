sig systemf.

kind ty, tm  type.

type unit           ty.
type arrow          ty -> ty -> ty.
type all            (ty -> ty) -> ty.

type star           tm.
type abs            ty -> (tm -> tm) -> tm.
type app            tm -> tm -> tm.
type tabs           (ty -> tm) -> tm.
type tapp           tm -> ty -> tm.

type of             tm -> ty -> o.
type value          tm -> o.
type step, eval     tm -> tm -> o.
