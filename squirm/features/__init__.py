"""One folder for each feature. `engine/feature.py` says what one declares."""
