"""Writes the maps' coastline from Natural Earth's land at 1:10m, which is in the public domain.

npm pack world-atlas@2.0.2 && tar xzf world-atlas-2.0.2.tgz
python scripts/make_coastline.py package/land-10m.json
"""

import json
import sys
from pathlib import Path

import numpy as np
import shapely

OUT = Path(__file__).parents[1] / "src/assess/reporting/figures/fishery/coastline.json"
BOUNDS = -85, -58, -48, -14  # west, south, east, north
STEPS_PER_DEGREE = 200
TOLERANCE_DEGREES = 0.008
SMALLEST_ISLAND_SQUARE_DEGREES = 0.0005


def main(source: Path) -> None:
    topology = json.loads(source.read_text(encoding="utf-8"))
    scale, shift = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + shift for arc in topology["arcs"]]
    rings = []
    for outline, *_ in (one for land in topology["objects"]["land"]["geometries"] for one in land["arcs"]):
        points = np.concatenate([arcs[arc] if arc >= 0 else arcs[~arc][::-1] for arc in outline])
        # Land that crosses the antimeridian would be drawn right across the map.
        if len(points) < 4 or np.abs(np.diff(points[:, 0])).max() > 180:
            continue
        for part in shapely.get_parts(shapely.clip_by_rect(shapely.Polygon(points).buffer(0), *BOUNDS)):
            if part.area >= SMALLEST_ISLAND_SQUARE_DEGREES:
                steps = np.rint(np.array(part.simplify(TOLERANCE_DEGREES).exterior.coords) * STEPS_PER_DEGREE)
                rings.append(np.diff(steps, axis=0, prepend=0).astype(int).ravel().tolist())
    content = {
        "source": "Made with Natural Earth 4.1.0 (public domain), land at 1:10m, as packed in world-atlas 2.0.2.",
        "format": "Each ring has longitude and latitude in turn, in steps from the point before.",
        "steps_per_degree": STEPS_PER_DEGREE,
        "rings": rings,
    }
    OUT.write_text(json.dumps(content, separators=(",", ":")) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
