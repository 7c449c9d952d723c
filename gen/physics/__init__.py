"""The method, one concept a file.

A file's `formulas()` become C functions. Its `CONSTANTS` reach both the kernels and the driver,
and its `TABLES` the kernels.
"""
