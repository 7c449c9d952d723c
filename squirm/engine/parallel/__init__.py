"""Several processes: their blocks of the box, and the messages between them."""
