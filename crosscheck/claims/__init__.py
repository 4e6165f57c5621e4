"""What is asserted, and what was found: claims and their kinds, the forms of samples, evidence and results."""
