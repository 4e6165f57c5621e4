"""The Meijer G and Fox H functions, by the trapezoid rule on their Mellin–Barnes integral.

The `integrand` is a ratio of gamma functions times z^(−s). Its `contours` cross the real axis at the saddle point, and
circle any pole that is left on the wrong side. `trapezoid` integrates along them. `in_doubles` does all that for whole
arrays, and `in_balls` repeats the rule along the same contours at a higher precision.
"""
