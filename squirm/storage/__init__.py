"""Files that survive a kill or a full disk, and the checkpoint format."""
