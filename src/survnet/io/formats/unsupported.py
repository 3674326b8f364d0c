"""Recognising unsupported formats by their content, so that the error can name the format.

A signature must not match any table, even in its title rows.
"""

import re

from survnet.errors import InputError
from survnet.io.text import ZIP, decode_prefix

RESAVE = "open it, and save it as .xlsx or CSV"
UNPACK = "unpack it first, as survnet unpacks only gzip"
CONVERT = "convert it to GraphML, or to a CSV file with the columns source, target and cost"
CONVERT_LAYER = "convert it to GeoJSON or GeoPackage, as with ogr2ogr"
GIVE_NETWORK = "give a file that holds the network itself"

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_STP_FILE = b"33D32945 STP File"


def xml_root(names: str) -> str:
    """A pattern for an XML document whose root element has one of these names."""
    comment, declaration = r"<!--(?:(?!-->)(?s:.))*-->", r"<[?!](?!--)[^>]*>"
    return rf"\A\s*(?:(?:{comment}|{declaration})\s*)*<(?:\w+:)?(?:{names})[\s>/]"


def _all(*patterns: str) -> str:
    return r"\A" + "".join(f"(?=(?s:.*){pattern})" for pattern in patterns)


# Zip archives are recognised by the names of their members, which are stored uncompressed.
_BY_PART = {
    b"xl/workbook.bin": "a binary Excel workbook (.xlsb)",
    b"application/vnd.oasis.opendocument.spreadsheet": "an OpenDocument spreadsheet (.ods)",
    b"Index/Document.iwa": "a document of Apple's Numbers",
}
# The signatures are grouped by the advice that the error gives. ^ and $ match at each line.
_SIGNATURES = {
    RESAVE: {
        "an old Excel workbook (.xls, Excel 97-2003)": (
            r"\A(\xd0\xcf\x11\xe0|\x09(\x00\x04|\x02\x06|\x04\x06|\x08\x10)\x00)"
        ),
        "a web page, as some programs export under the name .xls": xml_root(
            "(?i:html|head|meta|style|body|div|table)"
        ),
        "an Excel 2003 XML spreadsheet": xml_root("Workbook"),
    },
    UNPACK: {
        "a bzip2 archive": r"\ABZh[1-9]1AY&SY",
        "an xz archive": r"\A\xfd7zXZ\x00",
        "a Zstandard archive": r"\A\x28\xb5\x2f\xfd",
        "a 7-Zip archive": r"\A7z\xbc\xaf",
        "a RAR archive": r"\ARar!\x1a\x07",
        "an archive of compress (.Z)": r"\A\x1f\x9d",
        "a tar archive": r"\A(?s:.){257}ustar( {2})?\x00",
    },
    CONVERT: {
        "a Matrix Market file": r"(?i)\A\s*%+ ?MatrixMarket\b",
        "a file in the format of Johnson, Minkoff and Phillips": _all(
            r"^[ \t]*(?i:node)\s*\n(#.*\n\s*)*[ \t]*\d+[ \t]+[-\d]",
            r"^[ \t]*(?i:link)\s*\n(#.*\n\s*)*[ \t]*\d+[ \t]+\d",
        ),
        "an EPANET or SWMM input file": (
            r"(?i)^[ \t]*\[(TITLE|JUNCTIONS|RESERVOIRS|TANKS)\][ \t]*(;.*)?$"
            r"(?:\n(?![ \t]*\[).*)*\n[ \t]*\[[A-Z]+\][ \t]*(;.*)?$"
        ),
        "a MATPOWER case": r"^[ \t]*(function[ \t]+(mpc\b|\[baseMVA)|mpc\.\w+[ \t]*=)",
        "a PSS/E case": r"(?i)^[ \t]*0[ \t]*/[ \t]*END OF [\w -]+ DATA",
        "a power system in the IEEE Common Data Format": r"^BUS DATA FOLLOWS",
        "an OpenDSS script": r"(?i)^New[ \t]+(object=)?(Circuit|Line)\.\S+[ \t]+\w+=",
        "a TNTP transport network": r"^[ \t]*<(NUMBER OF [A-Z]+|END OF METADATA)>",
        "a Pajek network": r"(?i)^[ \t]*\*vertices[ \t]+\d+[ \t\d]*$",
        "a Graphviz DOT file": r'(?i)^[ \t]*(strict\s+)?(di)?graph(\s+\w+|\s*"[^"\n]*")?\s*\{',
        "a GEXF file": xml_root("gexf"),
        "a GXL or XGMML file": xml_root("gxl|graph"),
        "a LEDA graph": r"^LEDA\.GRAPH[ \t]*$",
        "a LEMON graph": r"^@nodes[ \t]*$",
        "a Tulip graph": r"\A\s*\(tlp\s",
        "a GUESS graph (GDF)": r"\A\s*nodedef>",
        "a UCINET DL file": r"(?i)\A\s*dl[\s,]+n\s*=\s*\d",
        "a directed graph in digraph6": r"\A(>>digraph6<<|&[?-~]+$)",
        "a DIMACS graph in its binary form": r"\A\d+\n(c\b.*\n)*p[ \t]+(edge|col)\b",
        "a Parquet file": r"\APAR1\x15",
        "an HDF5 or MATLAB file": r"\A(\x89HDF|MATLAB \d\.\d MAT-file)",
        "a Python pickle": r"\A\x80[\x04\x05]\x95",
        "an SQLite database": r"\ASQLite format 3\x00(?!(?s:.){52}GP)",
    },
    CONVERT_LAYER: {
        "an OpenStreetMap file": xml_root("osm") + r"|\A\x00(?s:.){5}OSMHeader",
        "a GPX file": xml_root("gpx"),
        "geographic GML (Geography Markup Language)": (
            xml_root(r"(?!kml|graphml)\w+") + r"[^>]*opengis\.net/gml"
        ),
        "an AutoCAD drawing (DXF)": r"^ *0\nSECTION\n *2\n",
    },
    GIVE_NETWORK: {
        "a mathematical program in MPS format": r"^ROWS[ \t]*\n(\*.*\n)*[ \t]+[NLGE][ \t]+\S",
        "a mathematical program in LP format": _all(
            r"^[ \t]*(?i:m(in|ax)(imi[sz]e|imum)?)(\s*$|[ \t]+\w+:)",
            r"^[ \t]*(?i:subject to|such that|s\.?t\.?)[ \t]*$",
            r"[<>=]",
        ),
        "an AMPL or GMPL model": r"^[ \t]*(param|set)\b[^\n,;]*:=",
        "a PDF document": r"\A%PDF-",
        "a picture": r"\A(\x89PNG|\xff\xd8\xff)|" + xml_root("svg"),
    },
}


def refuse_unsupported(data: bytes, encoding: str | None = None) -> None:
    if data.startswith(_STP_FILE):  # the signatures would take as long as reading it
        return
    if data.startswith(_COMPOUND_FILE) and "EncryptedPackage".encode("utf-16-le") in data:
        raise InputError("this is an encrypted Excel workbook; save a copy without a password")
    if data.startswith(ZIP):
        for part, name in _BY_PART.items():
            if part in data and b"xl/workbook.xml" not in data:
                raise InputError(f"this is {name}; {RESAVE}")
        return
    start = decode_prefix(data, encoding)
    for remedy, signatures in _SIGNATURES.items():
        for name, pattern in signatures.items():
            if re.search(pattern, start, re.MULTILINE):
                raise InputError(f"this is {name}, which survnet does not read; {remedy}")
