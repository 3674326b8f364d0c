"""Spreadsheets that are not read. Each is told by its content, and gets a message of its own."""

from survnet.errors import InputError

COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
ZIP_FILE = b"PK\x03\x04"
BARE_XLS = (b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00", b"\x09\x08\x10\x00")
GLANCE = 4096  # bytes in which markup is recognised
# An archive lists the names of its parts unpacked.
BY_PART = {
    b"xl/workbook.bin": "a binary Excel workbook (.xlsb)",
    b"application/vnd.oasis.opendocument.spreadsheet": "an OpenDocument spreadsheet (.ods)",
    b"Index/Document.iwa": "a document of Apple's Numbers",
}
# Many programs export these under the name .xls.
BY_MARKUP = {
    b"<html": "a web page, as some programs export under the name .xls",
    b"<table": "a web page, as some programs export under the name .xls",
    b"urn:schemas-microsoft-com:office:spreadsheet": "an Excel 2003 XML spreadsheet",
}


def refuse_other_spreadsheets(data: bytes) -> None:
    if data.startswith(COMPOUND_FILE) and "EncryptedPackage".encode("utf-16-le") in data:
        raise InputError("this is an encrypted Excel workbook; save a copy without a password")
    if kind := _kind(data):
        raise InputError(f"this is {kind}; open it, and save it as .xlsx or CSV")


def _kind(data: bytes) -> str | None:
    if data.startswith((COMPOUND_FILE, *BARE_XLS)):
        return "an old Excel workbook (.xls, Excel 97-2003)"
    if data.startswith(ZIP_FILE) and b"xl/workbook.xml" not in data:
        return next((kind for part, kind in BY_PART.items() if part in data), None)
    start = data[:GLANCE].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").lower()
    if start.startswith(b"<") and b"graphml" not in start:
        return next((kind for markup, kind in BY_MARKUP.items() if markup in start), None)
    return None
