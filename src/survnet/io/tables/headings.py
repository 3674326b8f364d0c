"""The headings and attribute names that are recognised, and the role of each."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

# Headings are compared in lower case, without accents, spaces, punctuation and units in brackets.
# A Shapefile cuts them to ten characters, as in `requiremen`.
LINK_HEADINGS = {
    "cost": "cost costs price weight capex linkcost",
    "cost_per_km": "costperkm costperk",
    "length": "length distance dist km len miles mileage kilometres kilometers",
    "existing": "existing exists built installed isexisting bestand vorhanden existant existente",
    "access_cost": "accesscost accesscos",
    "role": "role",
    "duct": "duct",
    "count": "",
    "geometry": "geometry geom wkt thegeom shape wktgeom",
}
SITE_HEADINGS = {
    # These are in order of preference.
    "name": "name sitename nodename busname nom nombre nome naam navn namn site node label bus "
    "station substation pop standort knoten noeud nodo sitio location city town ort stadt ville "
    "ciudad",
    "id": "id siteid nodeid busid stationid osmid code sitecode nodecode",
    "x": "x easting xcoord xcoordinate coordx posx xpos utmx pointx rechtswert",
    "y": "y northing ycoord ycoordinate coordy posy ypos utmy pointy hochwert",
    "latitude": "latitude lat latitud latitudine breite breitengrad",
    "longitude": "longitude lon long lng longitud longitudine lange laenge langengrad laengengrad",
    "point": "geometry geom geo wkt thegeom wktgeom",
    "requirement": "requirement req requiremen",
    "prize": "prize profit revenue",
    "cluster": "cluster group",
    "hub_cost": "hubcost",
    "root": "root isroot depot isdepot",
}
ROLES = ("source", "target", *LINK_HEADINGS, *SITE_HEADINGS)

# The two ends of a link, the most reliable first. Either may come with a noun, as in `from_bus`.
END_WORDS = (
    ("source src", "target destination dest dst tgt sink"),
    ("from", "to"),
    ("origin orig", "destination dest"),
    ("start begin", "end finish stop ziel ende"),
    ("von quelle", "nach bis zu ziel"),
    ("de desde origen origem origine depart", "a vers para hasta destino destination arrivee"),
    ("da van fra fran od", "a naar til till do"),
    ("hv", "lv"),
)
END_LETTERS = (("a", "b z"), ("0", "1"), ("1", "2"), ("u", "v"), ("i", "j"), ("f", "t"))
NOUN = (
    "(?:node|site|bus|id|name|code|city|town|location|station|substation|pop|end|point|side|"
    "terminal|junction|vertex|router|device|office|knoten|standort|ort|punkt|noeud|ville|nodo)"
)
_SIDES = {side for pair in END_WORDS + END_LETTERS for sides in pair for side in sides.split()}
END = re.compile(rf"({NOUN}{{0,2}}?)({'|'.join(sorted(_SIDES - {'end'}))})({NOUN}{{0,3}})")
BARE_END = re.compile(rf"({NOUN}?)(end)({NOUN}{{0,2}})")  # in `A end`, the same word is a noun
END_AXIS = re.compile("(.*?)(latitude|longitude|lat|long?|lng|easting|northing|x|y)(.*)")

UNIT = re.compile("(in)?(eur|usd|gbp|chf|km|deg|degrees)$")
COST = re.compile(
    r"cost|price|capex|kost|preis|\b(couts?|prix|custo|precio|preco|prezzo|pris|prijs|koszt|cena|"
    r"invest\w*)\b"
)
CURRENCY = re.compile(r"[$€£¥]|\b[km]?(eur|euros?|usd|gbp|chf|sek|nok|dkk|pln|cad|aud|dollars?)\b")
MONEY = re.compile(
    r"\b(opex|budget|amount|fees?|charges?|tariff|quote|estimate|expenses?|expenditure|outlay|"
    r"spend|rent|lease|betrag|montant|importe)\b|^(unit )?rate$|^total$"
)
PART_OF_COST = re.compile(
    r"\b(unit|rate|fixed|marginal|operating|maintenance|annual|yearly|monthly|access|factor|km)\b"
)
LENGTH = re.compile(r"length|distan[cz]|entfernung|\b(dist|km|miles|la?e?nge|longueur|longitud)\b")
LENGTH_ELSEWHERE = re.compile(r"lange\b|\b(strecke|lunghezza|comprimento|lengte|afstand)\b")
LABEL = re.compile(r"\b(cent(re|er)|code|id|class|type|category|year|date)\b|kostenstelle|wave")
PER = re.compile(r"(?:/|\b(?:per|pro|je|par|por)\b) ?(\w*)")
DUCT = re.compile(
    "(shared)?(duct|trench|conduit|srlgs?|(shared)?risk(link)?group|sharedrisk)"
    "(ids?|no|nr|number|code|name|ref)?"
)
# The words in a heading of lengths that are known not to be a unit.
NO_UNIT = re.compile(
    r"length|len|distan\w*?(ce|cia|za|z)|dist|entfernung|la?e?nge|longueur|longitud|lunghezza|"
    r"comprimento|lengte|afstand|strecken?|route|link|line|cable|fib(re|er)|span|duct|trench|road|"
    r"segment|total|of|the"
)
KM_PER_UNIT = {
    **dict.fromkeys(("km", "kilometre", "kilometer"), 1.0),
    **dict.fromkeys(("m", "metre", "meter", "mtr"), 0.001),
    **dict.fromkeys(("mi", "mile", "mileage"), 1.609344),
    **dict.fromkeys(("ft", "foot", "feet"), 0.0003048),
}
DEGREES = re.compile(r"°|\b(deg|degrees?|grad|wgs ?(84)?)\b")


class Meaning(NamedTuple):
    """A heading's role. `exact` if the whole heading is known, and not just one word of it."""

    role: str
    exact: bool


class Ends(NamedTuple):
    """The columns of a link's ends. Unless `worded`, their headings could be names: `Node 1`."""

    source: int
    target: int
    worded: bool


@lru_cache(maxsize=4096)
def words(heading: Any) -> str:
    """Split a heading into lower-case words: `BuildCost_(€/km)` gives `build cost ( € / km`."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", str(heading)[:100])
    letters = unicodedata.normalize("NFKD", text.casefold().replace("œ", "oe"))
    text = "".join(each for each in letters if not unicodedata.combining(each))
    return " ".join(re.findall(r"[^\W_]+|[$€£¥/°(\[]", text))


def canonical(heading: Any) -> str:
    """A heading in lower case, without accents, spaces, punctuation or a unit in brackets."""
    return re.sub(r"[(\[].*|\W", "", words(heading))


def meaning(heading: Any, kind: str) -> Meaning | None:
    """The role that a heading suggests. `money` may be a link's cost, a part of it or a rate."""
    return _link_meaning(heading) if kind == "links" else _site_meaning(heading)


def km_per_unit(heading: Any) -> float | None:
    """The size in km of the unit of length that a heading names, if it names one."""
    for size, word in reversed(re.findall(r"\b(?:(10+) ?)?([a-z]+)\b", words(heading))):
        if km := KM_PER_UNIT.get(word.removesuffix("s")):
            return km * int(size or 1)  # as in `per 100 m`
    return None


def find_ends(header: Sequence[Any]) -> Ends | None:
    sides = [_side(heading) for heading in header]
    found = [(k, *side) for k, side in enumerate(sides) if side]
    if len(found) < 2:
        return None
    mixed = ("source from src origin start u a 1", "target to dst dest destination end v b z 2")
    pairs = []
    for rank, (first, second) in enumerate((*END_WORDS, *END_LETTERS, mixed)):
        for k, side, noun in (each for each in found if each[1] in first.split()):
            for j, other, its_noun in (each for each in found if each[1] in second.split()):
                # PyPSA has a column `b` beside `bus0` and `bus1`, and a number is not a heading.
                if (noun or not side.isdigit()) and (its_noun or not other.isdigit()):
                    is_region = noun in ("city", "town", "location")
                    is_letter = len(side) == 1 and not noun
                    order = (noun != its_noun, is_letter, is_region, rank)
                    pairs.append((order, Ends(k, j, len(side) > 1)))
    return min(pairs)[1] if pairs else None


def end_coordinates(header: Sequence[Any]) -> list[tuple[int, int]]:
    """The columns of x and y of a link's two ends, as under `Lat A` or `to_x`; or none."""
    found: dict[tuple[str, str], int] = {}
    for k, heading in enumerate(header):
        match = END_AXIS.fullmatch(canonical(heading))
        if match and (side := _side(match[1] + match[3])):
            role = _listed(match[2], SITE_HEADINGS)
            found.setdefault((side[0], "x" if role in ("x", "longitude") else "y"), k)
    for first, second in END_WORDS + END_LETTERS:
        for sides in product(first.split(), second.split()):
            if all(key in found for key in product(sides, "xy")):
                return [(found[side, "x"], found[side, "y"]) for side in sides]
    return []


def _side(heading: Any) -> tuple[str, str] | None:
    """Which end a heading names, and with what noun."""
    match = END.fullmatch(canonical(heading)) or BARE_END.fullmatch(canonical(heading))
    return (match[2], match[1] + match[3]) if match else None


def _listed(heading: Any, table: dict[str, str]) -> str | None:
    for spelling in (canonical(heading), UNIT.sub("", canonical(heading))):
        for role, headings in table.items():
            if spelling in headings.split():
                return role
    return None


def _link_meaning(heading: Any) -> Meaning | None:
    text, role = words(heading), _listed(heading, LINK_HEADINGS)
    is_monetary = COST.search(text) or CURRENCY.search(text) or MONEY.search(text)
    if per := PER.search(text):
        if (is_monetary or "rate" in text.split()) and per[1].removesuffix("s") in KM_PER_UNIT:
            return Meaning("cost_per_km", True)
        if per[1] not in ("link", "span", "route"):
            return Meaning("money", False) if is_monetary else None
    if is_monetary and CURRENCY.search(text) and text.endswith(" km"):
        return Meaning("cost_per_km", True)
    if DUCT.fullmatch(canonical(heading)):
        return Meaning("duct", True)
    if role and text != "cost km":
        return Meaning(role, True)
    if LABEL.search(text):
        return None
    if is_monetary:
        is_full_cost = COST.search(text) and not PART_OF_COST.search(text)
        return Meaning("cost" if is_full_cost else "money", False)
    if LENGTH.search(text) or LENGTH_ELSEWHERE.search(text):
        return None if re.search(r"\b(ohm|db|nf|ps)\b", text) else Meaning("length", False)
    return None


def _site_meaning(heading: Any) -> Meaning | None:
    role = _listed(heading, SITE_HEADINGS)
    if role in (None, "x", "y"):
        tokens = set(words(heading).split())
        axes = [axis for axis in ("latitude", "longitude") if tokens & {axis, axis[:3]}]
        if role and tokens & {"lng", "long"}:
            axes = ["longitude"]
        if role and not axes and DEGREES.search(words(heading) + " " + canonical(heading)[1:]):
            axes = ["longitude" if role == "x" else "latitude"]
        if len(axes) == 1:
            return Meaning(axes[0], role is not None)
        if tokens & {"lng", "long"} and not axes:
            return Meaning("longitude", False)
    return Meaning(role, True) if role else None
