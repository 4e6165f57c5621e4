"""Sums, products, integrals and derivatives, each written once for both number systems.

An integral is cut at breakpoints into `segments`, which are scanned on a logarithmic grid (`breakpoints`) to find where
the integrand is not negligible (`support`). Adaptive `quadrature` then refines Clenshaw–Curtis `panels`. Last, interval
arithmetic (`enclosures`) bounds what lies between the nodes (`unsampled`) and beyond them (`tails`). Infinite `series`
use the same scan and the same bounds.

The *mass* of a range is the integral, or the sum, of the magnitude over it. Masses are held as logarithms.
"""
