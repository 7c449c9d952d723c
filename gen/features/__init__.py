"""The kernels' side of each feature, one folder each. The generator finds them by itself.

A folder's `.py` files are like those of `physics/`, and its `.h` files like those of `loops/`. Its
`__init__.py` may declare:

    OPTIONS   macros that the driver sets when it compiles, each with its default and meaning
    RECORDS   its own structs, and members for the shared ones
    STREAMS   a number for each use of random numbers, which no other feature has
"""
