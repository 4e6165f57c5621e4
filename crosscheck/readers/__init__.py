"""From text and files to expressions, tables and claims."""
