"""Headings of columns that are known to hold no cost, length, requirement or status.

They come from planners' tables, and from what pandapower, PyPSA, gnpy, OSMnx, ArcGIS and the
Internet Topology Zoo write. Add to them with care: a missing heading only makes the user give an
option, but a wrong one can lead to a wrong answer.
"""

import re
from typing import Any

from survnet.io.tables.headings import words


def _any_of(text: str) -> str:
    return "|".join(text.split())


# A heading's last word says what it holds: `Fibre type` is a type; `No. of paths` is not a number.
LAST_WORDS = _any_of(
    r"""
    (f|g|u|uu|gu|o|osm|object|global)?id key index no nr num number ref reference code
    name label title tag url source
    note remark comment description desc info bemerkung kommentar remarque
    type typ kind category medium material technology carrier colou?r layer role
    status statut estado zustand
    owner operator provider vendor supplier contractor contact phone email address street
    postcode zip country state province county region area zone district municipality city
    year date time timestamp created updated modified age lifetime version
    capacity kapazitat capacite bandwidth speed maxspeed bitrate throughput traffic demand load
    utili[sz]ation latency delay availability fib(re|er) core strand pair wavelength channel port
    voltage spannung tension frequency power rating impedance resistance reactance susceptance
    attenuation att loss pmd diameter roughness pressure depth width height elevation altitude
    population inhabitant household home customer subscriber user premise
    underground overhead aerial buried submarine dc circuit cable parallel
    oneway reversed lane highway bridge tunnel access junction service bearing grade surface
    internal hyperedge restriction control extendable
    terrain soil ground method by betreiber eigentumer direction bidirectional lit point
    active enabled
    (fib(re|er)|core|strand|pair|street)\s?count
    """
)
# Anywhere in a heading: physical units, and the stems of programs' own names.
ANY_WORDS = _any_of(
    """
    kv mva? mw kw kva ka ohm nf pu db dbm [kmgt]bps [kmgt]bits? gb ghz hz ms kph mph percent
    nom ang stroke fill marker style geocode (link)?speed(raw|units)? con
    """
)
EXACT_HEADINGS = _any_of(r"[rxgbzi] df link line span segment terrain\sfactor sub\snetwork")
PREFIXES = _any_of("link line span node site cable fib(re|er) road")  # as in `linktype`
OTHER = re.compile(rf"\b({PREFIXES})?({LAST_WORDS})s?$|\b({ANY_WORDS})\b|^({EXACT_HEADINGS})$")
# `Protection type` is a type, but may well be a requirement.
REQUIREMENT_WORD = re.compile(
    r"protect|redundan|resilien|surviv|divers|path|critical|hom(ed|ing)|priorit"
)
MONEY = re.compile("cost|price|profit|revenue|prize|income")
# Text under these headings is harmless. Numbers up to 2 are not, since the literature calls a
# requirement a node's type.
GENERIC_HEADING = re.compile(r"\b(type?|kind|category|demand|service|code|rating|role)$")
REGION = re.compile(r"\b(region|area|zone|district)$")


def is_ignored_heading(heading: Any) -> bool:
    """Whether a heading shows that its column does not affect any problem.

    >>> [is_ignored_heading(each) for each in ("Fibre type", "vn_kv", "Budsjett", "No. of paths")]
    [True, True, False, False]
    """
    text = words(heading)
    name = re.sub(r" ?[(\[].*| ?\d+$", "", text)
    return not (REQUIREMENT_WORD.search(text) or MONEY.search(text)) and bool(
        OTHER.search(name) or OTHER.search(text)
    )
