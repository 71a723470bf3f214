"""Reads a report, for tests."""

import html
import re
from pathlib import Path
from unittest.mock import patch


def no_drawings():
    """Inside, pages have empty pictures: for tests of their words, as drawing takes the time."""
    from quayquake.report.page import pictures

    return patch.object(pictures, "_picture", lambda _, text, **__: pictures.Picture("", text))


def plain(markup):
    markup = re.sub(r"</?sub>", "", re.sub(r"<sup>(.*?)</sup>", r"^(\1)", markup))
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


class Page:
    def __init__(self, path):
        self.source = Path(path).read_text("utf-8")
        self.text = plain(re.sub(r"(?s)<(head|nav)>.*?</\1>", "", self.source))
        self.rows = [
            [plain(cell) for cell in re.findall(r"<td[^>]*>(.*?)</td>", row, re.DOTALL)]
            for row in re.findall(r"<tr>(<td.*?)</tr>", self.source, re.DOTALL)
        ]

    def row(self, name):
        """The first row that starts with `name`."""
        return next(row for row in self.rows if row[0] == name)

    def value(self, name, column=2):
        return float(self.row(name)[column].replace(",", "").replace("−", "-"))
