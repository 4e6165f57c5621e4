"""From a claim to a verdict. docs/verdicts.md gives the statistics."""
