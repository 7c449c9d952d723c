"""Turn a formula into an inline C function, with pystencils' typed C back end."""

from typing import Any

import pystencils as ps
import sympy as sp
from pystencils.backend.ast.expressions import PsCall, PsConstantExpr, PsExpression
from pystencils.backend.emission import CAstPrinter
from pystencils.backend.functions import CFunction, MathFunctions
from pystencils.backend.kernelcreation import AstFactory, KernelCreationContext
from pystencils.backend.platforms import GenericCpu
from pystencils.backend.transformations import SelectFunctions
from pystencils.codegen.properties import FieldBasePtr
from pystencils.sympyextensions import tcast

from .formula import Formula, Operand, RowKernel

VECTOR_FUNCTIONS = {MathFunctions.Sqrt: "root", MathFunctions.Exp: "exp", MathFunctions.Log: "log"}


class VectorFunctions(GenericCpu):
    """Selects the functions that every target has for its vectors. `positive` is max(0, x)."""

    def __init__(self, context: KernelCreationContext, vector_type: str) -> None:
        super().__init__(context)
        self.vector_type = vector_type

    def select_function(self, call: PsCall) -> PsExpression:
        name = VECTOR_FUNCTIONS.get(call.function.func, "positive")
        (argument,) = (a for a in call.args if not isinstance(a, PsConstantExpr))
        dtype = call.get_dtype()
        selected = CFunction(f"{self.vector_type}_{name}", (dtype,), dtype)(argument)
        selected.dtype = dtype
        return selected


def _suits_vectors(part: sp.Basic, vector_type: str) -> bool:
    if part.is_Pow:
        return (part.exp.is_Integer and abs(part.exp) <= 4) or abs(part.exp) == sp.S.Half
    if isinstance(part, sp.Max):
        return bool(vector_type) and len(part.args) == 2 and 0 in part.args
    if isinstance(part, sp.exp | sp.log):
        return vector_type == "lanes"
    return part.is_Atom or part.is_Add or part.is_Mul


def _entries(name: str, operand: Operand) -> list[tuple[str, sp.Expr]]:
    if isinstance(operand, sp.MatrixBase):
        return [(f"{name}[{k}]", entry) for k, entry in enumerate(operand)]
    return [(f"*{name}", sp.sympify(operand))]


def _with_constants(value: sp.Expr) -> sp.Expr:
    """Fractions should print as constants rather than divisions. Exponents stay exact."""
    exponents = {power.exp for power in value.atoms(sp.Pow)}
    fractions = {r for r in value.atoms(sp.Rational) if not r.is_Integer} - exponents
    return value.xreplace({r: sp.Float(r, 17) for r in fractions})


def _function(name: str, parameters: list[str], lines: list[str]) -> str:
    signature = f"INLINE void {name}(\n    " + ",\n    ".join(parameters) + ")"
    return signature + "\n{\n" + "".join(f"    {line}\n" for line in lines) + "}\n"


class FunctionPrinter:
    """Prints one formula with `scalar` ("double" or "float") as the type of a single lane.

    Left to itself, a compiler fuses other products in each copy of the sweep, and a node's last
    bits would depend on its place in the row. So sums of `lanes` spell out what is fused. With
    `pins_products` a product that stands alone does too, and can then fuse with nothing later.
    """

    def __init__(self, formula: Formula, scalar: str) -> None:
        self.formula, self.scalar, self.vector = formula, scalar, formula.vector_type
        self.varying = set(formula.varying_symbols)
        self.lines: list[str] = []
        context = KernelCreationContext(default_dtype=ps.create_type(scalar))
        self.factory = AstFactory(context)
        self.for_scalars = SelectFunctions(GenericCpu(context))
        self.for_vectors = SelectFunctions(VectorFunctions(context, self.vector))

    def type_of(self, value: Operand) -> str:
        return self.vector if value.free_symbols & self.varying else self.scalar

    def is_vector(self, value: sp.Basic) -> bool:
        return self.type_of(value) != self.scalar

    def is_varying_product(self, term: sp.Expr) -> bool:
        if self.type_of(term) != "lanes" or (-term).is_Symbol:
            return False
        return term.is_Mul or (term.is_Pow and term.exp.is_Integer and term.exp > 1)

    def plain(self, value: sp.Expr) -> str:
        select = self.for_vectors if self.is_vector(value) else self.for_scalars
        return CAstPrinter()(select(self.factory.parse_sympy(_with_constants(value))))

    def fused_sum(self, value: sp.Expr) -> str:
        products = [term for term in value.as_ordered_terms() if self.is_varying_product(term)]
        text = self.expression(value - sum(products))
        for term in products:
            factor, rest = term.as_two_terms() if term.is_Mul else (term.base, term / term.base)
            text = f"FUSED({self.expression(factor)}, {self.expression(rest)}, {text})"
        return text

    def expression(self, value: sp.Expr) -> str:
        if value.is_Add and any(map(self.is_varying_product, value.args)):
            return self.fused_sum(value)
        return self.plain(value)

    def declare(self, symbol: sp.Symbol, value: sp.Expr) -> sp.Symbol:
        value = self.for_vector(sp.sympify(value))
        is_pinned = self.formula.pins_products and self.is_varying_product(value)
        text = self.fused_sum(value) if is_pinned else self.expression(value)
        self.lines.append(f"const {self.type_of(value)} {symbol} = {text};")
        self.varying |= {symbol} if self.is_vector(value) else set()
        return symbol

    def lane_by_lane(self, value: sp.Expr) -> sp.Symbol:
        symbol = sp.Symbol(f"each_{len(self.lines)}")
        in_lane = {s: sp.Symbol(f"LANE({s}, lane)") for s in value.free_symbols & self.varying}
        count = "LANES" if self.vector == "lanes" else "STRIP"
        self.lines += [
            f"{self.vector} {symbol};",
            f"UNROLL for (int lane = 0; lane < {count}; lane++)",
            f"    LANE({symbol}, lane) = {self.plain(value.xreplace(in_lane))};",
        ]
        self.varying.add(symbol)
        return symbol

    def for_vector(self, value: sp.Expr, is_inner: bool = False) -> sp.Expr:
        """Names the parts that vectors cannot do, and the sums that would escape `fused_sum`."""
        if not self.is_vector(value) or value.is_Atom:
            return value
        if not _suits_vectors(value, self.vector):
            return self.lane_by_lane(value)
        parts = []
        for part in value.args:
            has_function = any(
                not _suits_vectors(p, "") or (p.is_Pow and not p.exp.is_Integer)
                for p in sp.preorder_traversal(part)
            )
            if has_function and not self.is_vector(part):
                part = self.declare(sp.Symbol(f"uniform_{len(self.lines)}"), part)
            parts.append(self.for_vector(part, True))
        value = value if tuple(parts) == value.args else value.func(*parts)
        if is_inner and value.is_Add and self.formula.pins_products:
            return self.declare(sp.Symbol(f"sum_{len(self.lines)}"), value)
        return value

    def function(self) -> str:
        formula, parameters = self.formula, []
        for name, operand in formula.inputs.items():
            parameters.append(f"const {self.type_of(operand)} {'*' * operand.is_Matrix}{name}")
        parameters += [f"{self.vector} *{name}" for name in formula.outputs]
        outputs = [entry for item in formula.outputs.items() for entry in _entries(*item)]
        shared, values = [], [value for _, value in outputs]
        # A shared product would leave its sums, and so escape `fused_sum`.
        if self.vector != "lanes":
            shared, values = sp.cse(values, sp.numbered_symbols("shared_"))
        for step in formula.steps + shared:
            self.declare(*step)
        for (target, _), value in zip(outputs, values, strict=True):
            if formula.accumulates and value == 0:
                continue
            text = self.expression(self.for_vector(value))
            if self.vector != "double" and not self.is_vector(value):
                self.lines.append(f"const {self.vector} zeros_{len(self.lines)} = {{0}};")
                text = f"zeros_{len(self.lines) - 1} + {text}"
            self.lines.append(f"{target} {'+=' if formula.accumulates else '='} {text};")
        return _function(formula.name, parameters, self.lines)


def _row_kernel(kernel: RowKernel, scalar: str) -> str:
    """pystencils' kernel, behind a signature that takes the fields and inputs as arrays."""
    renamed: dict[Any, Any] = {}
    parameters, sources = ["int count"], {}
    for name, rows in kernel.fields.items():
        if len(rows) == 1:
            sources[rows[0].name] = name
            parameters.append(f"{'const u8' if name == 'flags' else 'double'} *{name}")
            continue
        parameters.append(f"real *const *{name}")
        for i, row in enumerate(rows):
            stored = ps.Field(row.name, row.field_type, scalar, row.layout, row.shape, row.strides)
            renamed[row.center], sources[row.name] = stored.center, f"{name}[{i}]"
    for name, rows in kernel.typed.items():
        parameters.append(f"{rows[0].dtype.c_string()} *const *{name}")
        sources |= {row.name: f"{name}[{k}]" for k, row in enumerate(rows)}
    for name, operand in kernel.inputs.items():
        kind = "u8" if name == "solid_bits" else "double"
        parameters.append(f"const {kind} {'*' * operand.is_Matrix}{name}")
    loads = {access: tcast(stored, "float64") for access, stored in renamed.items()}
    body = [ps.Assignment(s, _with_constants(value).xreplace(loads)) for s, value in kernel.steps]
    for k, (place, value) in enumerate(kernel.stored):
        place, result = renamed.get(place, place), sp.Symbol(f"result_{k}")
        body.append(ps.Assignment(result, _with_constants(value).xreplace(loads)))
        body.append(ps.Assignment(place, tcast(result, place.dtype)))
    config = ps.CreateKernelConfig(ghost_layers=0, index_dtype="int32", jit=ps.no_jit)
    made = ps.create_kernel(body, config)
    pointers = []
    for pointer in (p for p in made.parameters if p.get_properties(FieldBasePtr)):
        (row,) = pointer.fields
        kind = "const u8" if row.name == "flags" else row.dtype.c_string()
        pointers.append(f"{kind} *const {pointer.name} = {sources[row.name]};")
    loop = CAstPrinter(4)(made.body)
    if kernel.typed:
        loop = loop.replace("for(", "INDEPENDENT for(", 1)
    return _function(kernel.name, parameters, pointers + loop.splitlines())


def print_formula(formula: Formula) -> str:
    """The sweep and the links work in the populations' precision. All else is in double."""

    def printed(scalar: str) -> str:
        if isinstance(formula, RowKernel):
            return _row_kernel(formula, scalar)
        return FunctionPrinter(formula, scalar).function()

    text = printed("double")
    if formula.vector_type != "double" or (isinstance(formula, RowKernel) and not formula.typed):
        text = f"#if SINGLE\n{printed('float')}#else\n{text}#endif\n"
    return f"#if {formula.condition}\n{text}#endif\n" if formula.condition else text
