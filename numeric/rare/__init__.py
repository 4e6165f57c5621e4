"""Estimating the probability of a rare event, from a sampler that knows nothing of rare events."""
