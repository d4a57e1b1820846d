% Sets as predicates, in TH0: intersection is contained in union.
thf(union_type, type, union: ($i > $o) > ($i > $o) > $i > $o).
thf(union, definition, union = (^ [A: $i > $o, B: $i > $o, X: $i] : ((A @ X) | (B @ X)))).

thf(meet_type, type, meet: ($i > $o) > ($i > $o) > $i > $o).
thf(meet, definition, meet = (^ [A: $i > $o, B: $i > $o, X: $i] : ((A @ X) & (B @ X)))).

thf(subset_type, type, subset: ($i > $o) > ($i > $o) > $o).
thf(subset, definition,
    subset = (^ [A: $i > $o, B: $i > $o] : ! [X: $i] : ((A @ X) => (B @ X)))).

thf(meet_in_union, conjecture,
    ! [A: $i > $o, B: $i > $o] : (subset @ (meet @ A @ B) @ (union @ A @ B))).
