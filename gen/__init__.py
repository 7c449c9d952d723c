"""The method in SymPy, and the generator that turns it into kernels.

It is `gen` in a clone and `squirm.gen` once installed, so its own imports are relative.
"""
