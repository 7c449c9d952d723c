"""The method, one concept a file.

A file's `formulas(method)` become C functions. Its `CONSTANTS` reach both the kernels and the
driver, and its `TABLES` or `tables(method)` the kernels.
"""
