"""Number systems that carry an error bound with each value.

Extended-range floats are fast and have double precision. Ball arithmetic is slow and has any precision. Both implement
`BoundedArray`. Interval arithmetic, a third system, only bounds a function over a range of arguments.
"""
