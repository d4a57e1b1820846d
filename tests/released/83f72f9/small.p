thf(a_type, type, a: $i).
thf(p_type, type, p: $i > $o).
thf(d, definition, p = (^[X: $i]: (X = a))).
thf(c, conjecture, p @ a).
