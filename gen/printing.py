"""Turn a formula into an inline C function, with pystencils' typed C back end."""

import re

import sympy as sp
from pystencils import create_type
from pystencils.backend.emission import CAstPrinter
from pystencils.backend.kernelcreation import AstFactory, KernelCreationContext
from pystencils.backend.platforms import GenericCpu
from pystencils.backend.transformations import SelectFunctions

from gen.formula import Formula, Operand


def _entries(name: str, operand: Operand) -> list[tuple[str, sp.Expr]]:
    if isinstance(operand, sp.MatrixBase):
        return [(f"{name}[{k}]", entry) for k, entry in enumerate(operand)]
    return [(f"*{name}", sp.sympify(operand))]


class FunctionPrinter:
    """Prints one formula with `scalar` ("double" or "float") as the type of a single lane."""

    def __init__(self, formula: Formula, scalar: str) -> None:
        self.formula, self.scalar = formula, scalar
        self.varying = set(formula.varying_symbols)
        context = KernelCreationContext(default_dtype=create_type(scalar))
        self.factory = AstFactory(context)
        self.select_functions = SelectFunctions(GenericCpu(context))

    def type_of(self, value: Operand) -> str:
        return self.formula.vector_type if value.free_symbols & self.varying else self.scalar

    def is_varying_product(self, term: sp.Expr) -> bool:
        return self.type_of(term) == "lanes" and term.is_Mul and not (-term).is_Symbol

    def fused_sum(self, value: sp.Add) -> str:
        """Left to itself, a compiler fuses other products in each copy of the sweep, and a node's
        last bits would depend on its place in the row."""
        products = [term for term in value.as_ordered_terms() if self.is_varying_product(term)]
        text = self.expression(value - sum(products))
        for term in products:
            factor, rest = term.as_two_terms()
            text = f"FUSED({self.expression(factor)}, {self.expression(rest)}, {text})"
        return text

    def expression(self, value: sp.Expr) -> str:
        if value.is_Add and any(map(self.is_varying_product, value.args)):
            return self.fused_sum(value)
        value = value.xreplace({r: sp.Float(r, 17) for r in _fractional_factors(value)})
        text = CAstPrinter()(self.select_functions(self.factory.parse_sympy(value)))
        if self.type_of(value) == "strip":
            text = re.sub(r"sqrtf?\(", "strip_root(", text)
            text = re.sub(r"fmaxf?\(0\.0f?, ", "strip_positive(", text)
        return text

    def signature(self) -> str:
        parameters = []
        for name, operand in self.formula.inputs.items():
            pointer = "*" if isinstance(operand, sp.MatrixBase) else ""
            parameters.append(f"const {self.type_of(operand)} {pointer}{name}")
        parameters += [f"{self.formula.vector_type} *{name}" for name in self.formula.outputs]
        return f"INLINE void {self.formula.name}(\n    " + ",\n    ".join(parameters) + ")"

    def declaration(self, symbol: sp.Symbol, value: sp.Expr) -> str:
        line = f"const {self.type_of(value)} {symbol} = {self.expression(value)};"
        if value.free_symbols & self.varying:
            self.varying.add(symbol)
        return line

    def function(self) -> str:
        formula = self.formula
        outputs = [entry for item in formula.outputs.items() for entry in _entries(*item)]
        shared, values = [], [value for _, value in outputs]
        # A shared product would leave its sums, and so escape `fused_sum`.
        if formula.vector_type != "lanes":
            shared, values = sp.cse(values, sp.numbered_symbols("shared_"))
        lines = [self.declaration(*step) for step in formula.steps + shared]
        for (target, _), value in zip(outputs, values, strict=True):
            text = self.expression(value)
            if self.type_of(value) != formula.vector_type:
                lines.append(f"const {formula.vector_type} zeros_{len(lines)} = {{0}};")
                text = f"zeros_{len(lines) - 1} + {text}"
            lines.append(f"{target} {'+=' if formula.accumulates else '='} {text};")
        return self.signature() + "\n{\n" + "".join(f"    {line}\n" for line in lines) + "}\n"


def _fractional_factors(value: sp.Expr) -> set[sp.Rational]:
    """Fractions that should print as constants rather than divisions. Exponents stay exact."""
    exponents = {power.exp for power in value.atoms(sp.Pow)}
    return {r for r in value.atoms(sp.Rational) if not r.is_Integer} - exponents


def print_formula(formula: Formula) -> str:
    """The sweep and the links work in the populations' precision. All else is in double."""
    double = FunctionPrinter(formula, "double").function()
    if formula.vector_type == "double":
        return double
    single = FunctionPrinter(formula, "float").function()
    return f"#if SINGLE\n{single}#else\n{double}#endif\n"
