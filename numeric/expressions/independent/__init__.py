"""A second evaluation of a formula, which shares no heuristic with the first. A refutation needs both to agree."""
