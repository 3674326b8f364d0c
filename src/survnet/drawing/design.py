"""A design to look at: SVG, PNG, or one offline page."""

import textwrap

from matplotlib.figure import Figure as Canvas

from survnet.drawing.figures import COLOURS, Figure, saved
from survnet.drawing.pictures import Layer, Marks, Panel, draw_panel
from survnet.drawing.templating import html_templates
from survnet.io.design import Drawing, printable

MOST_LABELS = 150
MOST_CANDIDATES = 3  # for each node; more would hide the design
LOOKS = {
    "existing": ("0.35", 1.4),
    "access": (COLOURS[4], 1.2),
    "backbone": (COLOURS[0], 2.4),
    "build": (COLOURS[0], 2.4),
}


def as_svg(drawing: Drawing) -> bytes:
    return saved(_canvas(drawing), "svg")


def as_png(drawing: Drawing) -> bytes:
    return saved(_canvas(drawing), "png")


def as_html(drawing: Drawing) -> str:
    page = html_templates().get_template("design.html.j2")
    picture = Figure("", as_svg(drawing), b"")
    return page.render(drawing=drawing, picture=picture, printable=printable)


def _canvas(drawing: Drawing) -> Canvas:
    graph, roles = drawing.graph, drawing.node_roles
    layers = []
    if graph.number_of_edges() <= MOST_CANDIDATES * len(graph):
        layers.append(Layer("Not built", list(graph.edges), "0.88", 0.7))
    for role, look in LOOKS.items():
        if links := [link[:2] for link in drawing.links if link.role == role]:
            layers.append(Layer(role.capitalize(), links, *look))
    marks = [
        Marks(role.capitalize(), [node for node in roles if roles[node] == role], COLOURS[1], "s")
        for role in dict.fromkeys(roles.values())
    ]
    labels = {node: printable(node) for node in graph} if len(graph) <= MOST_LABELS else {}
    canvas = Canvas(figsize=(9, 7.5), dpi=130, layout="constrained")
    title = textwrap.fill(drawing.result.summary(), 100)
    draw_panel(canvas.subplots(), Panel(title, graph, layers, marks, labels))
    if layers or marks:
        canvas.legend(loc="outside lower center", ncols=5, frameon=False)
    return canvas
