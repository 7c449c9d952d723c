"""A pointwise formula: what it reads, its intermediate values, and what it writes."""

from dataclasses import dataclass, field
from typing import TypeAlias

import sympy as sp

Operand: TypeAlias = sp.Expr | sp.Matrix


@dataclass
class Formula:
    """Becomes one inline C function, whose arguments are the inputs and then the outputs.

    `vector_type` names the SIMD type of the inputs declared as `varying`, and so of every value
    that depends on them. The other inputs are the same in all lanes.
    """

    name: str
    vector_type: str = "double"
    inputs: dict[str, Operand] = field(default_factory=dict)
    varying_symbols: set[sp.Symbol] = field(default_factory=set)
    steps: list[tuple[sp.Symbol, sp.Expr]] = field(default_factory=list)
    outputs: dict[str, Operand] = field(default_factory=dict)
    accumulates: bool = False

    def uniform(self, name: str, length: int = 0) -> Operand:
        """Declare a scalar input, or an array of `length` numbers."""
        if length:
            self.inputs[name] = sp.Matrix([sp.Symbol(f"{name}[{k}]") for k in range(length)])
        else:
            self.inputs[name] = sp.Symbol(name)
        return self.inputs[name]

    def varying(self, name: str, length: int = 0) -> Operand:
        operand = self.uniform(name, length)
        self.varying_symbols |= operand.free_symbols
        return operand

    def let(self, name: str, value: Operand) -> Operand:
        """Name a value, so that it is computed once and SymPy does not expand it."""
        if isinstance(value, sp.MatrixBase):
            return sp.Matrix([self.let(f"{name}_{k}", entry) for k, entry in enumerate(value)])
        symbol = sp.Symbol(name)
        self.steps.append((symbol, value))
        return symbol

    def returns(self, **outputs: Operand) -> "Formula":
        self.outputs = outputs
        return self

    def adds_to(self, **outputs: Operand) -> "Formula":
        self.accumulates = True
        return self.returns(**outputs)
