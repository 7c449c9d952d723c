"""A job: a case that runs in a folder, with all its outputs, and can be stopped and resumed."""
