"""Estimating a mean that plain Monte Carlo cannot settle, from a sampler that knows nothing of variance reduction.

The best proposal for importance sampling is the true density times the integrand's distance from its median, which is
called the target here. `search` draws particles from the target, `adaptation` fits a proposal to them, and
`stratified` serves a mean that no rare outcome carries.
"""
