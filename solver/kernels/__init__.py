"""How kernels are compiled, and the vector and random operations that they are made of."""
