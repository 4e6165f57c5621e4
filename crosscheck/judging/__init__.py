"""From a claim to a verdict. docs/architecture.md follows the way, and docs/verdicts.md gives the statistics."""
