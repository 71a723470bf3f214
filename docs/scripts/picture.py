"""Draws the README's picture: python docs/scripts/picture.py"""

import io
import warnings
from pathlib import Path

from PIL import Image

import quayquake as qq
from quayquake import examples

HEIGHT = 480


def panel(thing):
    buffer = io.BytesIO()
    qq.plot(thing).savefig(buffer, format="png", dpi=150, bbox_inches="tight")
    image = Image.open(buffer).convert("RGB")
    return image.resize((image.width * HEIGHT // image.height, HEIGHT), Image.Resampling.LANCZOS)


def main():
    # The block wall stands a little deeper than its formula was fitted for.
    warnings.simplefilter("ignore", qq.RangeWarning)
    folder = Path(examples.__file__).parent
    walls = [qq.read_facility(folder / name) for name in ("caisson.toml", "block-wall.toml")]
    left, right = panel(walls[0]), panel(qq.verify(list(examples.motions().values()), walls))
    both = Image.new("RGB", (left.width + 30 + right.width, HEIGHT), "white")
    both.paste(left, (0, 0))
    both.paste(right, (left.width + 30, 0))
    # A palette keeps the file small.
    both = both.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    both.save(Path(__file__).parents[1] / "overview.png", optimize=True)


if __name__ == "__main__":
    main()
