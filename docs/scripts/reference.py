"""Writes docs/reference.md from `__all__` and the docstrings: python docs/scripts/reference.py"""

import dataclasses
import inspect
import re
from pathlib import Path

from pydantic import BaseModel

import quayquake as qq
from quayquake._base.result import Result

PAGE = Path(__file__).parents[1] / "reference.md"
PACKAGES = {
    "motion": "Records, their measures and design motions",
    "site": "Profiles, site response and liquefaction",
    "acting": "Filters and formulas",
    "wall": "Facilities, stability and slip circles",
    "damage": "Verdicts, case histories, and comparing and fitting formulas",
    "study": "Uncertainty and stored studies",
    "files": "Readers and writers",
    "report": "Pictures and reports",
}
HEAD = """\
# Reference

<!-- Written by docs/scripts/reference.py. Edit the docstrings, and run it again. -->

Every public name, after `import quayquake as qq`. `help()` on one gives its units, its source and
an example. A name shown as `qq.name` is also in the package under which it stands. A class with no
signature comes from a function. A name that is not here may change in any release.
"""


def summary(thing):
    first = " ".join(inspect.getdoc(thing).split("\n\n")[0].split())
    # A star outside code would start emphasis.
    return re.sub(r"(`[^`]*`)|\*", lambda match: match[1] or r"\*", first)


def signature(function):
    """Without the types, which an editor shows."""
    whole = inspect.signature(function)
    bare = [
        each.replace(annotation=each.empty)
        for each in whole.parameters.values()
        if each.name not in ("self", "cls") and not each.name.startswith("_")
    ]
    text = str(whole.replace(parameters=bare, return_annotation=whole.empty))
    return re.sub(r"<[^>]*>", "...", text).replace("'", '"')


def fields(kind):
    if issubclass(kind, BaseModel):
        return list(kind.model_fields)
    return [field.name for field in dataclasses.fields(kind)] if issubclass(kind, Result) else []


def made_by_users(kind):
    """An input checks its arguments. A plain result or a file's model comes from a function."""
    if not issubclass(kind, Result):
        return not issubclass(kind, BaseModel)
    return "__post_init__" in vars(kind) or not kind.__dataclass_params__.init


def members(kind):
    """The methods and properties that this package defines."""
    found = {}
    for base in reversed(kind.__mro__):
        if base.__module__.startswith("quayquake."):
            found |= vars(base)
    for name, member in found.items():
        if name.startswith(("_", "model_")) or name == "copy":
            continue
        if inspect.isfunction(member) or isinstance(member, classmethod | staticmethod):
            yield name + signature(getattr(kind, name))
        elif hasattr(member, "__get__"):
            yield name


def entry(name, thing):
    if not inspect.isclass(thing):
        return f"**`{name}`**`{signature(thing)}`<br>\n{summary(thing)}"
    if issubclass(thing, Exception):
        return f"**`{name}`**, a `{thing.__base__.__name__}`<br>\n{summary(thing)}"
    call = f"`{signature(thing)}`" if made_by_users(thing) else ""
    has = [f"`.{each}`" for each in (*fields(thing), *members(thing)) if each[0] != "_"]
    listed = f"<br>\n{', '.join(dict.fromkeys(has))}" if has else ""
    return f"**`{name}`**{call}<br>\n{summary(thing)}{listed}"


def entries(module, prefix):
    """Functions, then classes."""
    for name in sorted(module.__all__, key=lambda name: (name[0].isupper(), name)):
        thing = getattr(module, name)
        if inspect.ismodule(thing):
            yield from entries(thing, f"{prefix}.{name}")
        else:
            top = name in qq.__all__ and getattr(qq, name) is thing
            yield entry(f"{'qq' if top else prefix}.{name}", thing)


def text():
    parts = [HEAD.rstrip(), "## qq"]
    in_packages = {name for package in PACKAGES for name in getattr(qq, package).__all__}
    own = [name for name in qq.__all__ if name not in in_packages and name != "__version__"]
    parts += [entry(f"qq.{name}", getattr(qq, name)) for name in own]
    parts.append("**`qq.__version__`**<br>\nThe release, as text.")
    for package, job in PACKAGES.items():
        parts += [f"## qq.{package}", f"{job}.", *entries(getattr(qq, package), f"qq.{package}")]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(text(), encoding="utf-8")
