"""Writing an instance in SteinLib's STP format, with an extra section for other attributes.

The order of sections suits SCIP-Jack, which stops reading at the first coordinates.
"""

import json
from collections.abc import Iterator

from survnet.io.export.numbered_instance import NumberedInstance
from survnet.io.formats.steinlib import EXTENSION

HEADER = "33D32945 STP File, STP Format Version 1.0"
PRIZE_COLLECTING = "Prize-Collecting Steiner Problem in Graphs"


def is_standard(instance: NumberedInstance) -> bool:
    """Whether it is a Steiner tree problem, with or without prizes, and needs no extension."""
    node_columns = instance.node_columns
    requirements = node_columns.get("requirement", [])
    terminals = set(_terminals(instance))
    return (
        instance.link_columns.keys() == {"cost"}
        and all(instance.link_columns["cost"])
        and node_columns.keys() <= {"x", "y", "requirement", "prize"}
        and instance.graph_values.keys() <= {"fixed_cost"}
        and {"1"} <= set(requirements) <= {"0", "1"}
        and terminals.issuperset(_of_nodes(instance, "prize"))
        and instance.root in (None, *terminals)
    )


def steinlib_text(instance: NumberedInstance) -> str:
    """The nodes must be numbered from 1 to n."""
    sections = {"Comment": ['Creator "survnet"'], "Graph": list(_graph_lines(instance))}
    if is_standard(instance):
        sections["Terminals"] = _terminal_lines(instance)
        if "prize" in instance.node_columns:
            sections["Comment"].append(f'Problem "{PRIZE_COLLECTING}"')
    else:
        sections[EXTENSION.title()] = list(_attribute_lines(instance))
    if "fixed_cost" in instance.graph_values:
        sections["Presolve"] = [f"Fixed {instance.graph_values['fixed_cost']}"]
    if x := _of_nodes(instance, "x"):
        y = _of_nodes(instance, "y")
        sections["Coordinates"] = [f"DD {node} {x[node]} {y[node]}" for node in x]
    lines = [HEADER, ""]
    for name, section in sections.items():
        lines += [f"SECTION {name}", *section, "END", ""]
    lines.append("EOF")
    if instance.is_renumbered:
        for node, number in instance.numbers.items():
            lines.append(f"# Node {number} was {json.dumps(node, default=str)}")
    return "\n".join(lines) + "\n"


def _graph_lines(instance: NumberedInstance) -> Iterator[str]:
    yield f"Nodes {len(instance.numbers)}"
    yield f"Edges {len(instance.ends)}"
    costs = instance.link_columns.get("cost", [""] * len(instance.ends))
    for (u, v), cost in zip(instance.ends, costs, strict=True):
        yield f"E {u} {v} {cost}".rstrip()


def _terminal_lines(instance: NumberedInstance) -> list[str]:
    terminals = _terminals(instance)
    root = instance.root
    if prizes := _of_nodes(instance, "prize"):
        listed = [node for node in terminals if node != root or node in prizes]
        lines = [f"TP {node} {prizes.get(node, 0)}" for node in listed]
    else:
        lines = [f"T {node}" for node in terminals]
    if root is not None:
        lines.append(f"{'RootP' if prizes else 'Root'} {root}")
    return [f"Terminals {len(terminals)}", *lines]


def _attribute_lines(instance: NumberedInstance) -> Iterator[str]:
    if instance.root is not None:
        yield f"root {instance.root}"
    for name, value in instance.graph_values.items():
        if name != "fixed_cost":
            yield f"{name} {value}"
    for name in instance.node_columns:
        if name not in ("x", "y"):
            yield from (f"{name} {v} {value}" for v, value in _of_nodes(instance, name).items())
    for name, values in instance.link_columns.items():
        if name != "cost":
            yield from (f"{name} {e} {value}" for e, value in enumerate(values, 1) if value)


def _terminals(instance: NumberedInstance) -> list[int]:
    return [
        node
        for node, requirement in _of_nodes(instance, "requirement").items()
        if requirement == "1"
    ]


def _of_nodes(instance: NumberedInstance, name: str) -> dict[int, str]:
    """The value of each node that has one, by number."""
    values = zip(instance.numbers.values(), instance.node_columns.get(name, ()), strict=False)
    return {number: value for number, value in sorted(values) if value}
