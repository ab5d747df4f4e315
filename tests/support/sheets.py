"""Tables written in a line, and the options that an error offers."""

import io
import re
import shlex

import openpyxl


def lines(text):
    """A slash between spaces ends a row."""
    return text.replace(" / ", "\n") + "\n"


def workbook(**sheets):
    """A cell is a value, or a value and its format."""
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for r, row in enumerate(rows, 1):
            for c, cell in enumerate(row, 1):
                value, form = cell if isinstance(cell, tuple) else (cell, None)
                made = sheet.cell(r, c, value)
                made.number_format = form or made.number_format
    book.save(out)
    return out.getvalue()


def offered(message):
    """Each option in a message, as the arguments that a shell would make of it."""
    pattern = r"""--(?:map|ignore) (?:"[^"]*"|'[^']*')|--bucket \w+|--orders|--fill-down"""
    return [shlex.split(option) for option in re.findall(pattern, message)]
