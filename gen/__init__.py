"""The method in SymPy, and the generator that turns it into `generated/`.

`gen.physics.method.lb_method()` gives the fluid's method as an lbmpy object.
"""
