"""The evaluator, which gives any SymPy expression a numerical value with a known error.

`translation` turns the expression into a tree of nodes, and `rules` gives each kind of node its value. `evaluator`
works on whole arrays in doubles, and passes the points whose error bound is too wide to `precise`, which uses ball
arithmetic. The two number systems are in `arithmetic`, sums and integrals are in `calculus`, linear algebra is in
`matrices`, and `independent` is the second evaluation that checks the first.

Some words recur. A *point* is one set of values for the symbols. When a point needs many samples, as in a sum, an array
`owners` gives the index of the point to which each sample belongs. Magnitudes and errors are mostly held as natural
logarithms, so that they cannot overflow. A *coarse* evaluation only explores the shape of a function, and gives up
early where a value would be expensive.
"""
