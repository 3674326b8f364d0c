"""The attributes that can affect some problem's optimum, which an instance file must preserve."""

from survnet.errors import InputError, excerpt
from survnet.io.numbers import parse_amount

LINK_ATTRIBUTES = ("cost", "length", "access_cost", "existing")
NODE_ATTRIBUTES = ("requirement", "prize", "hub_cost", "cluster")  # and `pos`
# The graph may also have a `root`. All but `fixed_cost` describe the implicit candidate links of a
# file that lists only existing ones.
GRAPH_ATTRIBUTES = (
    "fixed_cost",
    "geographic",
    "as_built",
    "cost_per_distance",
    "length_per_distance",
)
FLAGS = ("existing", "geographic", "as_built")


def parse_attribute(text: str, name: str) -> float:
    """A flag is 0 or 1, and any other attribute is a number of 0 or more."""
    if name not in FLAGS:
        return parse_amount(text, name)
    if text not in ("0", "1"):
        raise InputError(f"{name} is {excerpt(text)!r}, not 0 or 1")
    return text == "1"
