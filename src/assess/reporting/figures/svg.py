"""SVG with few elements: WeasyPrint's time goes by their number, and matplotlib's own has several for every tick."""
# mypy: allow-untyped-calls

import io
from typing import Any

from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.backends.backend_mixed import MixedModeRenderer
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform, Transform

_POINTS_PER_INCH = 72
_RASTER_DPI = 200


class _LightRenderer(RendererSVG):
    def open_group(self, s: str, gid: str | None = None) -> None:
        pass

    def close_group(self, s: str) -> None:
        pass

    def draw_markers(
        self,
        gc: GraphicsContextBase,
        marker_path: Path,
        marker_trans: Transform,
        path: Path,
        trans: Transform,
        rgbFace: Any = None,
    ) -> None:
        """A line's markers as one path."""
        shape = marker_path.transformed(marker_trans)
        places = [vertices[-2:] for vertices, _ in path.iter_segments(trans, simplify=False)]
        if places:
            together = Path.make_compound_path(*(Path(shape.vertices + place, shape.codes) for place in places))
            self.draw_path(gc, together, IdentityTransform(), rgbFace)

    draw_path_collection = RendererBase.draw_path_collection


def light_svg(figure: Figure) -> str:
    text = io.StringIO()
    figure.set_dpi(_POINTS_PER_INCH)
    width, height = figure.get_size_inches()
    size = width * _POINTS_PER_INCH, height * _POINTS_PER_INCH
    vector = _LightRenderer(
        *size, text, image_dpi=_RASTER_DPI, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
    )
    renderer = MixedModeRenderer(figure, width, height, _RASTER_DPI, vector)
    figure.draw(renderer)  # type: ignore[arg-type]
    vector.finalize()
    return text.getvalue()
