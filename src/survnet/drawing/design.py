"""Drawing a design as SVG, PNG, or a self-contained HTML page."""

from collections.abc import Hashable, Iterator, Mapping
from typing import Any, NamedTuple

from matplotlib.figure import Figure as Canvas

from survnet.drawing.failures import TEMPLATE_GLOBALS, labels, links_without, weak_spots
from survnet.drawing.figures import COLOURS, Figure, saved
from survnet.drawing.layout import node_positions
from survnet.drawing.pictures import Layer, Marks, Panel, single_canvas
from survnet.drawing.templating import html_templates
from survnet.graph.failures import Inspection, inspect_links
from survnet.io.export.design import SolvedInstance, printable

STAGE_INCHES = (6.2, 5.6)  # two fit across the page
MAX_CANDIDATES = 3  # candidate links per node; more are not drawn, as they would hide the design
LINK_STYLES = {
    "existing": ("0.35", 1.4),
    "access": (COLOURS[4], 1.2),
    "backbone": (COLOURS[0], 2.4),
    "build": (COLOURS[0], 2.4),
}


class Stage(NamedTuple):
    """The network before or after the design. `left_out` are the sites that it does not use."""

    title: str
    inspection: Inspection
    picture: Figure
    left_out: list[Hashable]


def as_svg(solved: SolvedInstance) -> bytes:
    return saved(_canvas(solved, solved.result.summary()), "svg")


def as_png(solved: SolvedInstance) -> bytes:
    return saved(_canvas(solved, solved.result.summary()), "png")


def as_html(solved: SolvedInstance) -> str:
    pos = node_positions(solved.graph)
    page = html_templates().get_template("design.html.j2")
    return page.render(
        solved=solved,
        picture=Figure.svg_only(_canvas(solved, "", pos)),
        stages=list(_stages(solved, pos)),
        exposed=solved.result.details.get("exposed"),
        unreachable=solved.result.details.get("unreachable"),
        printable=printable,
        **TEMPLATE_GLOBALS,
    )


def _stages(solved: SolvedInstance, pos: Mapping[Hashable, Any]) -> Iterator[Stage]:
    graph = solved.graph

    def stage(title: str, inspection: Inspection) -> Stage:
        panel = weak_spots("", graph, inspection, pos=pos)
        picture = Figure.svg_only(single_canvas(panel, STAGE_INCHES))
        inside = set(inspection.sites)
        return Stage(title, inspection, picture, [site for site in graph if site not in inside])

    title = "The design"
    if existing := [(u, v) for u, v, data in graph.edges(data=True) if data.get("existing")]:
        yield stage("Before: the existing links", inspect_links(list(graph), existing, marked=True))
        kept = any(link.role.startswith("existing") for link in solved.links)
        title = "After: with the new links" if kept else "After: the design's links alone"
    links = [(link.source, link.target) for link in solved.links]
    served = {site for link in links for site in link} | set(solved.node_roles)
    served |= set(solved.result.details.get("exposed", ()))
    yield stage(title, inspect_links([site for site in graph if site in served], links))


def _canvas(
    solved: SolvedInstance, title: str, pos: Mapping[Hashable, Any] | None = None
) -> Canvas:
    graph, roles = solved.graph, solved.node_roles
    layers = []
    if graph.number_of_edges() <= MAX_CANDIDATES * len(graph):
        unused = links_without(graph.edges(), (link[:2] for link in solved.links))
        layers += [Layer("Not built", unused, "0.88", 0.7)] if unused else []
    for role, style in LINK_STYLES.items():
        if links := [link[:2] for link in solved.links if link.role == role]:
            layers.append(Layer(role.capitalize(), links, *style))
    marks = [
        Marks(role.capitalize(), [node for node in roles if roles[node] == role], COLOURS[1], "s")
        for role in dict.fromkeys(roles.values())
        if role != "exposed"
    ]
    exposed = solved.result.details.get("exposed", [])
    marks.append(Marks("Exposed", exposed, COLOURS[1], around=True))
    names = labels(graph, exposed)
    return single_canvas(Panel(title, graph, layers, marks, names, ducts=True, pos=pos))
