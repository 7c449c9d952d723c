"""A pointwise formula: what it reads, its intermediate values, and what it writes."""

from dataclasses import dataclass, field
from typing import Any, TypeAlias

import pystencils as ps
import sympy as sp
from pystencils.sympyextensions import tcast
from pystencils.sympyextensions.integer_functions import bitwise_and

from .physics.lattice import Q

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
    pins_products: bool = False  # see printing.py
    condition: str = ""  # for the preprocessor, if another formula has the same name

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

    def evaluate(self, **values: Any) -> dict[str, Operand]:
        """The outputs for these inputs. Those that are not given stay symbols."""
        known: dict[sp.Symbol, sp.Expr] = {}
        for name, value in values.items():
            operand = self.inputs[name]
            pairs = zip(operand, value, strict=True) if operand.is_Matrix else [(operand, value)]
            known |= {symbol: sp.sympify(entry) for symbol, entry in pairs}
        for symbol, value in self.steps:
            known[symbol] = sp.sympify(value).xreplace(known)
        return {name: value.xreplace(known) for name, value in self.outputs.items()}


@dataclass
class RowKernel(Formula):
    """A loop over a row of nodes, which pystencils writes whole. It works in double precision.

    The C function takes the number of nodes, then the fields, and then the uniform inputs.
    """

    fields: dict[str, list[ps.Field]] = field(default_factory=dict)
    typed: dict[str, list[ps.Field]] = field(default_factory=dict)  # these loops are vectorised
    stored: list[tuple[ps.Field.Access, sp.Expr]] = field(default_factory=list)

    def _row(self, name: str, dtype: Any, width: int = 0) -> ps.Field:
        """Its nodes lie side by side, each with `width` numbers or with one."""
        shape = (ps.TypedSymbol("count", "int32"), width)[: 1 + bool(width)]
        strides = (width, 1) if width else (1,)
        return ps.Field(name, ps.FieldType.GENERIC, dtype, (0,), shape, strides)

    def populations(self, name: str) -> sp.Matrix:
        """A pointer for each direction, in the run's precision, which the printer fills in."""
        self.fields[name] = [self._row(f"{name}_{i}", "float64") for i in range(Q)]
        return sp.Matrix([row.center for row in self.fields[name]])

    def table(self, name: str, width: int) -> sp.Matrix:
        self.fields[name] = [self._row(name, "float64", width)]
        return sp.Matrix(self.fields[name][0].center_vector)

    def rows(self, name: str, count: int, dtype: str) -> sp.Matrix:
        """Several pointers to rows of one type. A float is read as a double."""
        self.typed[name] = [self._row(f"{name}_{k}", dtype) for k in range(count)]
        entries = [row.center for row in self.typed[name]]
        return sp.Matrix([*map(self.as_number, entries)] if dtype == "float32" else entries)

    def solid(self) -> sp.Expr:
        """The bits of a node's flag that `solid_bits` selects."""
        self.fields["flags"] = [self._row("flags", "uint8")]
        self.inputs["solid_bits"] = bits = ps.TypedSymbol("solid_bits", "uint8")
        return bitwise_and(self.fields["flags"][0].center, bits)

    @staticmethod
    def as_number(whole: sp.Expr) -> sp.Expr:
        return tcast(whole, "float64")

    def stores(self, places: sp.Matrix, values: sp.Matrix) -> "RowKernel":
        self.stored = list(zip(places, values, strict=True))
        return self
