"""Matrix expressions, by numerical linear algebra.

`translation` turns a SymPy matrix expression into nodes, and `rules` gives each node its value, a `Matrix`. Its entries
are in either of the evaluator's number systems, so sums, transposes, blocks and slices are written only once. Products,
inverses, determinants and square roots come from LAPACK in `doubles` and from Arb in `balls`. Where the running error
bound of a result in doubles is too wide, `sensitivity` finds a sharper one.

The rest of the evaluator sees scalars only: a trace, a determinant or an entry is a single node to it.
"""
