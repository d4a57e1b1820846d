module faulty.
kind i type. type a i. type p, q i -> o.
p Lone :- q Lome.
p p.
