"""Pictures of inputs and results, and the HTML report."""

from importlib import import_module
from typing import TYPE_CHECKING

from quayquake.report.figures import plot

if TYPE_CHECKING:
    from quayquake.report.page.study import study_report
    from quayquake.report.page.verification import verification_report

__all__ = ["plot", "study_report", "verification_report"]

if not TYPE_CHECKING:
    # The pages load Matplotlib, which a command that draws nothing must not wait for.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.page.{name.removesuffix('_report')}"), name)

    def __dir__() -> list[str]:
        return __all__
