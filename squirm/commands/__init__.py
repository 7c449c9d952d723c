"""The command line: run, check, plot, validate, bench and generate."""
