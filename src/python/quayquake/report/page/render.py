"""Gathering warnings, and writing the page."""

import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Final

import jinja2
from markupsafe import Markup

from quayquake._base.atomic import replacing
from quayquake._base.errors import InputError, InputWarning, RangeWarning, warn
from quayquake._base.text import PathLike, as_path
from quayquake.report import canvas
from quayquake.report.page.blocks import Section, Verdict, cut

_MOST_WARNINGS: Final = 200
_LONGEST_WARNING: Final = 4000


def page_path(out: PathLike) -> Path:
    """`out`, if it names an HTML file."""
    path = as_path(out)
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"cannot write {out}: expected a name that ends in .html")
    return path


@contextmanager
def noting(notes: list[str]) -> Iterator[None]:
    """Add the block's warnings to `notes`, whatever the filters are, and then give them."""
    caught: list[warnings.WarningMessage] = []
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", InputWarning)
            warnings.simplefilter("always", RangeWarning)
            yield
    finally:
        for text, category in dict.fromkeys((str(w.message), w.category) for w in caught):
            notes.append(text)
            warn(text, category)


def _visible(value: object) -> object:
    """Spell out control characters, those that reorder text, and a file name's stray bytes."""
    if not isinstance(value, str) or isinstance(value, Markup):
        return value
    hidden = r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]"
    return re.sub(hidden, lambda match: ascii(match[0])[1:-1], value)


def write_page(
    path: Path, title: str, verdict: Verdict, notes: Iterable[str], sections: Sequence[Section]
) -> Path:
    said = list(dict.fromkeys(map(str, notes)))
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        finalize=_visible,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    text = templates.get_template("page.html.jinja").render(
        title=cut(title),
        # In a style sheet, a character that is given by its number can close nothing.
        footer="".join(f"\\{ord(each):06x}" for each in canvas.label(title, longest=90)),
        verdict=verdict,
        warnings=[cut(each, _LONGEST_WARNING) for each in said[:_MOST_WARNINGS]],
        warning_count=len(said),
        sections=sections,
    )
    with replacing(path) as temporary:
        temporary.write_text(text, "utf-8")
    return path
