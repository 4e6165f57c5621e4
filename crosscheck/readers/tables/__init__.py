"""Reading a file of simulation results into a table."""
