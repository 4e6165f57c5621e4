"""Input as people give it: numbers, sweeps and scenario files."""
