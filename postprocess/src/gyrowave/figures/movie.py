"""A movie of the snapshots. Each frame is written as it is drawn, so memory does not grow."""

import contextlib
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import PowerNorm, to_rgba_array
from PIL import GifImagePlugin, Image

from gyrowave.errors import ResultError
from gyrowave.figures import marks, snapshots, style, text, waves
from gyrowave.figures.registry import full_title
from gyrowave.result import Result

MANY = 12  # with at least this many snapshots, a movie is made by default
MOST_PIXELS = 1280  # along the longer side of a frame


def is_due(result: Result) -> bool:
    """Whether the result has so many snapshots that the still pictures miss most of them."""
    return result.has("evolve/time") and len(result.evolve["time"]) >= MANY


def check(result: Result) -> None:
    """Raises ResultError unless the result has enough snapshots for a movie."""
    if len(result.evolve["time"]) < 2:
        raise ResultError("a movie needs two snapshots or more; set evolve.snapshot_every")


def frames(result: Result, dpi: int = 200, title: str | None = None) -> Iterator[Image.Image]:
    """|E|² in each snapshot, or Σ|a|² in each cell if no field is stored, on one colour scale."""
    check(result)
    evolve, has_field = result.evolve, result.has("evolve/field")
    read = waves.field_intensity if has_field else waves.cell_intensity
    whole, times = waves.Window.whole(evolve), evolve["time"][:]
    peak = max(float(read(evolve, i, whole).values.max()) for i in range(len(times))) or 1.0
    norm = PowerNorm(0.5, 0, peak * (snapshots.SATURATION if has_field else 1))
    label = f"$|{result.field_symbol}|^2$" if has_field else snapshots.cell_label(result)
    with style.context():
        first = read(evolve, 0, whole)
        fig = snapshots.sheet(result, [first], ["$t$ = 0"], label, norm, smooth=has_field)
        if title := full_title(title, [result], "evolve"):
            text.headline(fig, title)
        fig.set_dpi(min(dpi, MOST_PIXELS / max(fig.get_size_inches())))
        canvas = FigureCanvasAgg(fig)
        fig.draw_without_rendering()
        fig.set_layout_engine("none")  # or the panel would move with its title
    ax = fig.axes[0]
    for index, time in enumerate(times):
        with style.context():
            ax.images[0].set_data(read(evolve, index, whole).values)
            ax.set_title(f"$t$ = {time:.8g}", loc="left", pad=4)
            rgba, size = canvas.print_to_buffer()  # type: ignore[no-untyped-call]
        yield Image.frombytes("RGBA", size, rgba).convert("RGB")


def save(
    result: Result, folder: Path, dpi: int = 200, fps: int = 12, title: str | None = None
) -> Path:
    """Writes movie.mp4 if ffmpeg is on the PATH, or else movie.gif, and returns its path."""
    ffmpeg = shutil.which("ffmpeg")
    path = Path(folder) / ("movie.mp4" if ffmpeg else "movie.gif")
    draft = path.with_name(path.name + ".partial")
    try:
        if ffmpeg:
            _write_mp4(ffmpeg, frames(result, dpi, title), draft, fps)
        else:
            _write_gif(frames(result, dpi, title), draft, fps)
        return draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _write_mp4(ffmpeg: str, pictures: Iterator[Image.Image], path: Path, fps: int) -> None:
    first = next(pictures)
    command = [
        *(ffmpeg, "-y", "-loglevel", "error", "-f", "rawvideo", "-pix_fmt", "rgb24"),
        *("-s", f"{first.width}x{first.height}", "-r", str(fps), "-i", "pipe:"),
        # Most players need yuv420p, which needs an even width and height.
        *("-vf", "pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white", "-pix_fmt", "yuv420p"),
        *("-f", "mp4", f"file:{path}"),
    ]
    with tempfile.TemporaryFile() as log:
        encoder = subprocess.Popen(command, stdin=subprocess.PIPE, stderr=log)
        assert encoder.stdin is not None
        with contextlib.suppress(BrokenPipeError), encoder:  # if ffmpeg quits, its log says why
            for picture in chain([first], pictures):
                encoder.stdin.write(picture.tobytes())
        if encoder.wait() != 0:
            log.seek(0)
            raise OSError(f"ffmpeg failed: {log.read().decode(errors='replace').strip()}")


def _write_gif(pictures: Iterable[Image.Image], path: Path, fps: int) -> None:
    """Writes a GIF frame by frame. Pillow's `save` would hold all frames in memory."""
    palette = _palette()
    with path.open("wb") as file:
        for index, picture in enumerate(pictures):
            frame = picture.quantize(palette=palette, dither=Image.Dither.NONE)
            if index == 0:
                file.writelines(GifImagePlugin.getheader(frame, info={"loop": 0})[0])
            blocks = GifImagePlugin.getdata(frame, duration=1000 / fps)
            file.writelines(blocks)
            blocks.clear()  # a reference cycle would keep them until the next collection
        file.write(b";")


def _palette() -> Image.Image:
    """The colour scale, greys for the text, and the colours of the marks."""
    scale = colormaps["inferno"](np.linspace(0, 1, 216))[:, :3]
    greys = np.linspace([0, 0, 0], [1, 1, 1], 28)
    marked = to_rgba_array([style.SKY, style.PURPLE, marks.POINTS])[:, :3]
    colours = np.concatenate([scale, greys, *(shade * marked for shade in (1, 0.8, 0.6, 0.4))])
    palette = Image.new("P", (1, 1))
    palette.putpalette(np.round(255 * colours).astype(np.uint8).tobytes())
    return palette
