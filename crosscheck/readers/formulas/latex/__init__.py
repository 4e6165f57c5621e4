"""Reading a formula in LaTeX.

The text is cut into `tokens`, the author's `macros` are put in by `expansion`, and `layout` drops what only affects
the looks. The `parser` builds the expression, and `reader` joins these steps. TeX is never run.
"""
