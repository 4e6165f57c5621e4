"""Reading a formula that a user typed."""
