"""The example inputs that `quayquake demo` runs and `quayquake init` writes."""

from pathlib import Path
from typing import Final

from quayquake.motion import Record, synthetic_record

FOLDER: Final = Path(__file__).parent
WALLS: Final = (FOLDER / "caisson.toml", FOLDER / "block-wall.toml")
BEDROCK_WALLS: Final = (FOLDER / "caisson-bedrock.toml", FOLDER / "block-wall-bedrock.toml")
BEDROCK_UNCERTAIN: Final = FOLDER / "uncertain-bedrock.toml"

#: Moment magnitude and distance in km.
_EARTHQUAKES: Final = ((6.5, 40), (7.0, 25), (7.5, 15), (7.5, 5))
#: Weaker, since the ground strains past 1 % under the last two of those.
_AT_BEDROCK: Final = ((6.0, 30), (6.5, 20), (7.0, 50), (7.0, 30))


def files() -> list[Path]:
    """Every packaged example file."""
    return sorted(path for path in FOLDER.rglob("*") if path.suffix in (".toml", ".csv", ".json"))


def motions(*, bedrock: bool = False) -> dict[str, Record]:
    """Seeded synthetic motions from weak to strong, by the stem of a file name for each."""
    stem, earthquakes = ("bedrock", _AT_BEDROCK) if bedrock else ("synthetic", _EARTHQUAKES)
    return {
        f"{stem}-{seed}": synthetic_record(magnitude, distance, seed=seed)
        for seed, (magnitude, distance) in enumerate(earthquakes, 1)
    }
