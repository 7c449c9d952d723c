"""`squirm bench`: speed, memory and start-up, as ratios measured in one run."""
