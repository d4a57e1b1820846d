module small.
kind i type. type a, b i. type p, q i -> o.
p a.
p b.
q a.
