"""A figure as a compressed image that is embedded in the HTML page."""

import base64
import io
from dataclasses import dataclass
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image, features

from gyrowave import figures

DPI = 160
MOST_DPI = 400  # above this, rendering the figure again is quicker than decoding its file
MOST_PIXELS = (1600, 3200)  # width and height


@dataclass(frozen=True)
class Picture:
    address: str  # a data: URL
    inches: float  # its width


def picture(figure: Figure, saved: Path | None = None, dpi: int = DPI) -> Picture:
    """The figure's image. If it was `saved` as a PNG at `dpi`, that file's pixels are reused."""
    source: Path | io.BytesIO
    if saved and saved.suffix == ".png" and dpi <= MOST_DPI:
        source = saved
    else:
        source, dpi = io.BytesIO(), DPI
        figures.save(figure, source, dpi)
    with Image.open(source) as stored:
        image = stored.convert("RGB")
    inches = image.width / dpi
    image.thumbnail((min(round(inches * DPI), MOST_PIXELS[0]), MOST_PIXELS[1]))
    kind, packed = "webp" if features.check("webp") else "png", io.BytesIO()
    image.save(packed, kind, quality=88, method=2)
    return Picture(
        f"data:image/{kind};base64,{base64.b64encode(packed.getvalue()).decode()}", inches
    )
