"""Running the source of a kernel as plain Python, with the results that its machine code would give.

The two differ in their arithmetic. Machine code computes in 64 bits, whereas numpy keeps the type of an array's items:
there a 32-bit product overflows, and True + True is True. So the plain copy widens each operand first.
"""

import ast
import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

_NARROW = {np.bool_, np.int8, np.int16, np.int32, np.uint8, np.uint16, np.uint32}
_BITWISE = ast.BitAnd | ast.BitOr | ast.BitXor


def plain_copy(function: Callable[..., Any], known: dict[Any, Callable[..., Any]]) -> Callable[..., Any]:
    """Return a copy of the function in which the compiled helpers that it calls are plain copies too."""
    if function not in known:
        lines, first = inspect.getsourcelines(function)
        module = ast.increment_lineno(ast.parse("".join(lines)), first - 1)
        module = ast.fix_missing_locations(_Widening().visit(module))
        names: dict[str, Any] = function.__globals__ | {"integer": int, "_widened": _widened}
        exec(compile(module, function.__code__.co_filename, "exec"), names)
        known[function] = names[function.__name__]
        for name in function.__code__.co_names:
            if helper := getattr(names.get(name), "py_func", None):
                names[name] = plain_copy(helper, known)
    return known[function]


def call(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """Call a plain copy. Like machine code, it gives no warning of overflow and returns Python's own numbers."""
    with np.errstate(all="ignore"):
        return _with_python_numbers(function(*arguments))


def _with_python_numbers(result: Any) -> Any:
    if type(result) is tuple:
        return tuple(map(_with_python_numbers, result))
    return result.item() if isinstance(result, np.generic) else result


def _widened(value: Any) -> Any:
    return np.int64(value) if type(value) in _NARROW else value


class _Widening(ast.NodeTransformer):
    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        node.decorator_list = []
        return self.generic_visit(node)

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        if not isinstance(node.op, _BITWISE):
            node.left, node.right = _widen(node.left), _widen(node.right)
        return node

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST | list[ast.AST]:
        self.generic_visit(node)
        if isinstance(node.op, _BITWISE) or not isinstance(node.target, ast.Name):
            return node
        return [ast.Assign([node.target], _widen(ast.Name(node.target.id, ast.Load()))), node]


def _widen(operand: ast.expr) -> ast.expr:
    if isinstance(operand, ast.Constant):
        return operand
    return ast.Call(ast.Name("_widened", ast.Load()), [operand], [])
