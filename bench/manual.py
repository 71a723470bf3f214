"""Writes the figures of a run into the manual's table, and draws its chart."""

import re
from pathlib import Path

from scoreboard import cells

DOCS = Path(__file__).parents[1] / "docs"
START, END = "<!-- make bench writes from here -->", "<!-- to here -->"
HEAD = "| Work | Peer | Ours | Theirs | Result | Target |"
#: The rows of the chart: a label, the start of the work's name, and the peer.
CHART = [
    ("Filter, peak and SRSS", "Filter, peak, SRSS", "pyFFTW"),
    ("Equivalent-linear site response", "Equivalent-linear", "pyStrata"),
    ("Slip-circle search", "Search ACADS", "pyslope"),
    ("A wall's critical coefficient", "A caisson's critical", "pyslope"),
]


def write(rows, machine, whole):
    """A run of only some benchmarks keeps the other rows, if they are of the same machine."""
    page = DOCS / "performance.md"
    before, table, after = re.split(f"{START}|{END}", page.read_text(encoding="utf-8"))
    caption = "Measured with {quayquake} on Python {python}, {processor}, {instruction_set}."
    caption = caption.format(**machine).replace("with ", "with quayquake ")
    kept = {}
    if not whole and caption in table:
        for line in table.splitlines():
            if line.startswith("| ") and line != HEAD:
                row = [cell.strip() for cell in line.split("|")[1:-1]]
                kept[row[0], row[1]] = row
    for row in rows:
        work, peer, ours, theirs, result, _, target, verdict = cells(row)
        target = target.replace(">=", "≥").replace("<=", "≤")
        target += ", **missed**" if verdict == "missed" else ""
        figures = (
            x.replace(" us", " µs").replace(" x", "×").strip() for x in (ours, theirs, result)
        )
        kept[work, peer] = [work, peer, *figures, target]
    races_first = sorted(kept.values(), key=lambda row: not row[1])
    lines = [HEAD, "|---|---|--:|--:|--:|---|", *(f"| {' | '.join(r)} |" for r in races_first)]
    body = "\n".join([START, caption, "", *lines, "", END])
    page.write_text(before + body + after, encoding="utf-8")
    draw(kept.values())


def draw(rows):
    from matplotlib.figure import Figure

    bars = {}
    for label, start, peer in CHART:
        for work, other, _, _, result, _ in rows:
            if work.startswith(start) and other.startswith(peer):
                bars.setdefault(f"{label}\nagainst {peer}", result)
    figure = Figure(figsize=(8, 0.9 + 0.5 * len(bars)), layout="constrained")
    axes = figure.subplots()
    ratios = [float(result.rstrip("×").replace(",", "")) for result in bars.values()]
    axes.bar_label(axes.barh(list(bars), ratios, color="#1f6f9f"), list(bars.values()), padding=4)
    axes.set(xscale="log", xlim=(1, 4 * max(ratios, default=1)))
    axes.set_xlabel("Times as fast as the peer, on one thread")
    axes.invert_yaxis()
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(DOCS / "speed.png", dpi=100)
