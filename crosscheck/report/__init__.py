"""The report: one HTML file that works offline, and the same findings as JSON."""
