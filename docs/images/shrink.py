"""Copies the manual's pictures here, smaller: `shrink.py FOLDER`.

It takes those that it finds in the folder, where tutorial.md or devices.md was followed.
"""

import sys
from pathlib import Path

from PIL import Image

WIDTHS = {
    "bands": 480,
    "strip": 520,
    "field": 700,
    "antenna": 1100,
    "steady_field": 700,
    "steady_modulus": 620,
    "transmission": 460,
}  # pixels

for name, width in WIDTHS.items():
    for source in Path(sys.argv[1]).rglob(f"{name}.png"):
        picture = Image.open(source).convert("RGB")
        picture.thumbnail((width, 10 * width), Image.Resampling.LANCZOS)
        palette = picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=4)
        palette.save(Path(__file__).with_name(source.name), optimize=True)
