"""Small workbooks, as openpyxl or another program saves them."""

import io
import zipfile

import openpyxl

from survnet.io.xlsx.workbook import read_worksheets

SHEET = "xl/worksheets/sheet1.xml"


def book_of(*rows):
    book = openpyxl.Workbook()
    book.active.title = "Links"
    for row in rows:
        book.active.append(row)
    return book


def content(book, *replacements):
    """The file, with pieces of its XML replaced by what another program writes."""
    saved, changed = io.BytesIO(), io.BytesIO()
    book.save(saved)
    with zipfile.ZipFile(saved) as old:
        parts = {name: old.read(name).decode().replace(" />", "/>") for name in old.namelist()}
    parts[SHEET] = parts[SHEET].replace("<v></v>", "<v/>")
    for before, after in replacements:
        assert any(before in text for text in parts.values())
        parts = {name: text.replace(before, after) for name, text in parts.items()}
    with zipfile.ZipFile(changed, "w") as new:
        for name, text in parts.items():
            new.writestr(name, text)
    return changed.getvalue()


def rows_of(book, *replacements):
    return [cells for _, cells in read_worksheets(content(book, *replacements))[0].rows]


def workbook(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
    book.save(content)
    return content.getvalue()
