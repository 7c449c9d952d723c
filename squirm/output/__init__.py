"""Files that a run writes: trajectories, fields, checkpoints and the summary."""
