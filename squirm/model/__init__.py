"""What a user describes: plain data and its checks, with no knowledge of the kernels."""
