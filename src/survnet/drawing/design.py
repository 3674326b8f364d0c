"""A design to look at: SVG, PNG, or one offline page."""

from collections.abc import Hashable, Iterator, Mapping
from typing import Any, NamedTuple

from matplotlib.figure import Figure as Canvas

from survnet.drawing.failures import PAGE_TOOLS, labels, links_without, weak_spots
from survnet.drawing.figures import COLOURS, Figure, saved
from survnet.drawing.pictures import Layer, Marks, Panel, single_canvas
from survnet.drawing.places import places_of
from survnet.drawing.templating import html_templates
from survnet.graph.failures import Inspection, inspect_links
from survnet.io.export.design import Drawing, printable

STAGE_INCHES = (6.2, 5.6)  # two fit across the page
MAX_CANDIDATES = 3  # for each node; more would hide the design
LOOKS = {
    "existing": ("0.35", 1.4),
    "access": (COLOURS[4], 1.2),
    "backbone": (COLOURS[0], 2.4),
    "build": (COLOURS[0], 2.4),
}


class Stage(NamedTuple):
    """The network before or after. `left_out` are the sites that a design has no use for."""

    title: str
    inspection: Inspection
    picture: Figure
    left_out: list[Hashable]


def as_svg(drawing: Drawing) -> bytes:
    return saved(_canvas(drawing, drawing.result.summary()), "svg")


def as_png(drawing: Drawing) -> bytes:
    return saved(_canvas(drawing, drawing.result.summary()), "png")


def as_html(drawing: Drawing) -> str:
    places = places_of(drawing.graph)
    page = html_templates().get_template("design.html.j2")
    return page.render(
        drawing=drawing,
        picture=Figure("", saved(_canvas(drawing, "", places), "svg"), b""),
        stages=list(_stages(drawing, places)),
        exposed=drawing.result.details.get("exposed"),
        unreachable=drawing.result.details.get("unreachable"),
        printable=printable,
        **PAGE_TOOLS,
    )


def _stages(drawing: Drawing, places: Mapping[Hashable, Any]) -> Iterator[Stage]:
    graph = drawing.graph

    def stage(title: str, inspection: Inspection) -> Stage:
        panel = weak_spots("", graph, inspection, places=places)
        picture = Figure("", saved(single_canvas(panel, STAGE_INCHES), "svg"), b"")
        inside = set(inspection.sites)
        return Stage(title, inspection, picture, [site for site in graph if site not in inside])

    title = "The design"
    if existing := [(u, v) for u, v, data in graph.edges(data=True) if data.get("existing")]:
        yield stage("Before: the existing links", inspect_links(list(graph), existing, marked=True))
        kept = any(link.role.startswith("existing") for link in drawing.links)
        title = "After: with the new links" if kept else "After: the design's links alone"
    links = [(link.source, link.target) for link in drawing.links]
    served = {site for link in links for site in link} | set(drawing.node_roles)
    served |= set(drawing.result.details.get("exposed", ()))
    yield stage(title, inspect_links([site for site in graph if site in served], links))


def _canvas(drawing: Drawing, title: str, places: Mapping[Hashable, Any] | None = None) -> Canvas:
    graph, roles = drawing.graph, drawing.node_roles
    layers = []
    if graph.number_of_edges() <= MAX_CANDIDATES * len(graph):
        unused = links_without(graph.edges(), (link[:2] for link in drawing.links))
        layers += [Layer("Not built", unused, "0.88", 0.7)] if unused else []
    for role, look in LOOKS.items():
        if links := [link[:2] for link in drawing.links if link.role == role]:
            layers.append(Layer(role.capitalize(), links, *look))
    marks = [
        Marks(role.capitalize(), [node for node in roles if roles[node] == role], COLOURS[1], "s")
        for role in dict.fromkeys(roles.values())
        if role != "exposed"
    ]
    exposed = drawing.result.details.get("exposed", [])
    marks.append(Marks("Exposed", exposed, COLOURS[1], around=True))
    names = labels(graph, exposed)
    return single_canvas(Panel(title, graph, layers, marks, names, ducts=True, places=places))
