"""Method files, as `squirm generate --method` takes them. The tests and the benchmark run these."""
