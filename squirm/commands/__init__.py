"""The command line: run, check, plot, validate and bench."""
