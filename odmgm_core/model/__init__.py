"""The conditional Gaussian model of one reference, and the test of cases against it."""
