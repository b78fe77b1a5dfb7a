"""A whole table analysed: every row against every class, with checks and explanations."""
