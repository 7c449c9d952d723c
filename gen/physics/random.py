"""Random numbers. Only their variances matter, so all are uniform."""

import sympy as sp

CONSTANTS = {
    # Philox 4 x 32, of Salmon, Moraes, Dror and Shaw (2011).
    "PHILOX_ROUNDS": 10,
    "LEAST_PHILOX_ROUNDS": 7,  # with which it passed their tests; for a draw at every node
    "PHILOX_FACTOR_0": 0xD2511F53,
    "PHILOX_FACTOR_1": 0xCD9E8D57,
    "PHILOX_BUMP_0": 0x9E3779B9,
    "PHILOX_BUMP_1": 0xBB67AE85,
}


def centred(uniform: sp.Expr, variance: sp.Expr) -> sp.Expr:
    """From a number that is uniform between 0 and 1."""
    return sp.sqrt(3 * variance) * (2 * uniform - 1)
