"""Make wrong functions from a right one, by one small change each.

A rule takes one node of the syntax tree, and yields the code that could stand in its place.
"""

import ast
from ast import unparse

CUTS = (10, 100)  # a loop that is cut short stops after this many steps
COMPARISONS = {
    ast.Lt: ("<=", ">", "!="),
    ast.LtE: ("<", ">=", "=="),
    ast.Gt: (">=", "<", "!="),
    ast.GtE: (">", "<=", "=="),
    ast.Eq: ("!=", "<=", ">="),
    ast.NotEq: ("==", "<", ">"),
}
OPERATORS = {ast.Add: "-", ast.Sub: "+", ast.Mult: "+", ast.Div: "*", ast.Pow: "*", ast.Mod: "//"}
ROUNDINGS = ("np.ceil({})", "np.floor({})", "np.round({})", "np.floor({}) + 1")


def called(node):
    """Return the last name of the function that a node calls: "ceil" for np.ceil(x)."""
    return unparse(node.func).rpartition(".")[2] if isinstance(node, ast.Call) else None


def comparison(node):
    if isinstance(node, ast.Compare) and len(node.ops) == 1:
        for other in COMPARISONS.get(type(node.ops[0]), ()):
            yield f"({unparse(node.left)}) {other} ({unparse(node.comparators[0])})"


def arithmetic(node):
    if isinstance(node, ast.BinOp) and type(node.op) in OPERATORS:
        left, right = f"({unparse(node.left)})", f"({unparse(node.right)})"
        yield from (f"{left} {OPERATORS[type(node.op)]} {right}", left, right)
    if isinstance(node, ast.AugAssign):
        yield f"{unparse(node.target)} = {unparse(node.value)}"
    if called(node) in ("min", "max") and len(node.args) == 2:
        yield from map(unparse, node.args)
        other = "max" if called(node) == "min" else "min"
        yield f"{other}({unparse(node.args[0])}, {unparse(node.args[1])})"


def rounding(node):
    if called(node) in ("ceil", "floor", "round"):
        yield from (f"int({way.format(unparse(node.args[0]))})" for way in ROUNDINGS)
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.FloorDiv | ast.Div):
        exact = f"({unparse(node.left)}) / ({unparse(node.right)})"
        yield from (f"int({way.format(exact)})" for way in ROUNDINGS)
        yield f"np.round({exact}, 2)"
    if isinstance(node, ast.Return) and node.value:
        yield f"return np.round({unparse(node.value)}, 2)"


def off_by_one(node):
    if isinstance(node, ast.Constant) and type(node.value) in (int, float):
        yield from (repr(node.value + 1), repr(node.value - 1))
    if called(node) == "range":
        start, stop = ["0", *map(unparse, node.args[:2])][-2:]
        for step in ("+ 1", "- 1"):
            yield from (f"range({start} {step}, {stop})", f"range({start}, {stop} {step})")
    if isinstance(node, ast.Subscript) and isinstance(node.slice, ast.Slice) and not node.slice.step:
        start = unparse(node.slice.lower) if node.slice.lower else "0"
        stop = unparse(node.slice.upper) if node.slice.upper else f"len({unparse(node.value)})"
        for step in ("+ 1", "- 1"):
            yield f"{unparse(node.value)}[{start} {step} : {stop}]"
            yield f"{unparse(node.value)}[{start} : {stop} {step}]"


def looping_over(loop, ways):
    """Yield a `for` loop or a comprehension with its items changed in each of these ways."""
    if isinstance(loop, ast.For | ast.ListComp | ast.GeneratorExp):
        items = unparse(loop.iter if isinstance(loop, ast.For) else loop.generators[0].iter)
        for way in ways:
            yield unparse(loop).replace(f" in {items}", f" in {way.format(f'list({items})')}", 1)


def cut_short(node):
    yield from looping_over(node, ["{}[1:]", "{}[:-1]", *(f"{{}}[:{cut}]" for cut in CUTS)])
    if called(node) == "sum" and len(node.args) == 1:
        for kept in ("1:", ":-1", *(f":{cut}" for cut in CUTS)):
            yield f"sum(list({unparse(node.args[0])})[{kept}])"
    if isinstance(node, ast.While):
        for cut in CUTS:
            loop = ast.parse(f"for _step in range({cut}):\n if not ({unparse(node.test)}): break").body[0]
            loop.body += node.body
            # An endless loop ends by a return inside it. Cut short, it returns the same thing.
            returns = [inner for inner in ast.walk(node) if isinstance(inner, ast.Return)]
            yield "\n".join(map(unparse, [loop, *returns[:1]]))


def early_stop(node):
    if not isinstance(node, ast.For | ast.While):
        return
    head = unparse(node).splitlines()[0]
    yield loop_of(head, [*node.body, ast.Break()])
    for at, step in enumerate(node.body):
        if isinstance(step, ast.If):
            stop_if_true = ast.If(step.test, [*step.body, ast.Break()], step.orelse)
            stop_if_false = ast.If(step.test, step.body, [*step.orelse, ast.Break()])
            for changed in (stop_if_true, stop_if_false):
                yield loop_of(head, [*node.body[:at], changed, *node.body[at + 1 :]])


def loop_of(head, body):
    lines = "\n".join(map(unparse, body)).splitlines()
    return "\n    ".join([head, *lines])


def ties(node):
    yield from looping_over(node, ["list(dict.fromkeys({}))"])
    if called(node) in ("argmax", "argmin") and node.args:
        values = unparse(node.args[0])
        yield f"len({values}) - 1 - np.{called(node)}(list({values})[::-1])"
    if called(node) == "index":
        values = unparse(node.func.value)
        yield f"len({values}) - 1 - {values}[::-1].index({unparse(node.args[0])})"
    if called(node) == "set" and node.args:
        yield unparse(node.args[0])
    if called(node) == "count":
        yield "1"
    if called(node) == "sorted" and (key := [word.value for word in node.keywords if word.arg == "key"]):
        one_for_each_key = f"{{({unparse(key[0])})(_item): _item for _item in {unparse(node.args[0])}}}"
        yield f"sorted({one_for_each_key}.values(), {', '.join(map(unparse, node.keywords))})"


def order(node):
    yield from looping_over(node, ["{}[::-1]", "sorted({})"])
    if called(node) == "sorted":
        yield from (f"list({unparse(node.args[0])})", f"{unparse(node)}[::-1]")
    if called(node) in ("min", "max") and len(node.args) == 1:
        yield from (f"list({unparse(node.args[0])})[{end}]" for end in (0, -1))


RULES = (comparison, arithmetic, rounding, off_by_one, cut_short, early_stop, ties, order)


class Swap(ast.NodeTransformer):
    def __init__(self, node, code):
        self.node, self.new = node, ast.parse(code).body

    def visit(self, node):
        if node is not self.node:
            return self.generic_visit(node)
        return self.new if isinstance(node, ast.stmt) else self.new[0].value


def mutants(source):
    """Return the different mutants of some functions' source, as {source: the name of the rule}."""
    source = unparse(ast.parse(source))
    found = {}
    for place, node in enumerate(ast.walk(ast.parse(source))):
        for rule in RULES:
            for code in rule(node):
                tree = ast.parse(source)
                changed = Swap(list(ast.walk(tree))[place], code).visit(tree)
                found.setdefault(unparse(changed), rule.__name__)
    found.pop(source, None)
    return found
