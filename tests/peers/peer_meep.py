"""Meep: the cost of the paper's envelope run, scaled up from a small domain.

Meep steps a few cells of the paper's crystal for a short time, and its time for stepping is scaled
by the area and the duration. gyrowave does the whole run with its metal defect: once by Maxwell's
equations, and once by a lattice model, which it also makes. Only costs are compared. In Meep a rod
is a staircase of coaxial shells, and a ferrite is a gyrotropic Lorentz medium that has the paper's
μ and κ at the carrier frequency. Its fields are real, and those of the small domain fit in the
cache, both of which favour it.
"""

import math
import re

from bench import CRYSTAL, Bench, require, timed

HALF_LENGTH, HALF_WIDTH, UNTIL = 125, 25, 700.0  # the paper's run
FREQUENCY = 0.555
CELLS, DURATION = 6, 40.0  # Meep's run
RESOLUTION = 40  # about 11 points to a wavelength in a rod
SHELLS = 8


def install() -> None:
    require("meep", "meep")


def compare(bench: Bench) -> None:
    case = f"""{CRYSTAL}[evolve]
        half_length = {HALF_LENGTH}
        half_width = {HALF_WIDTH}
        until = {UNTIL}
        envelope = {{kx = 2.36, frequency = {FREQUENCY}, width = 0.125, centre = -25}}
        defect = [{{x = [3.5, 4.5], y = [23.5, 25.0]}}]
    """
    seconds = {}
    for solver in ("maxwell", "lattice"):
        result, seconds[solver] = timed(bench.run, f'{case}solver = "{solver}"\n')
        result.close()
    (bench.folder / "envelope.ctl").write_text(control_file())
    log, _ = bench.call("meep", "envelope.ctl")
    measured, energy = (float(x) for x in re.findall(r"^result: (\S+) (\S+)", log, re.MULTILINE)[0])
    if not 0 < energy < 1e6:
        raise RuntimeError(f"Meep's field has the electric energy {energy}")
    columns, rows = 2 * HALF_LENGTH + 1, 2 * HALF_WIDTH + 1
    scaled = measured * columns * rows / CELLS**2 * UNTIL / DURATION
    bench.report(f"an envelope on {columns}×{rows} cells, to t = {UNTIL:g}")
    bench.report("  gyrowave, by Maxwell's equations", f"{seconds['maxwell']:.1f} s")
    bench.report("  gyrowave, with the making of its stable model", f"{seconds['lattice']:.1f} s")
    bench.report(
        f"  Meep on {CELLS}×{CELLS} cells to t = {DURATION:g}, resolution {RESOLUTION}",
        f"{measured:.2f} s",
    )
    ratios = " and ".join(f"{scaled / time:.0f}×" for time in seconds.values())
    bench.report("  Meep, scaled to the whole run (not measured)", f"{scaled:.0f} s, {ratios}")


def control_file() -> str:
    # With a resonance at 1 and Δ = 1 − f², μ − 1 = σΔ/(Δ² − f²b²) and κ = (μ − 1) fb/Δ.
    detuning, ratio = 1 - FREQUENCY**2, 12.4 / 13
    bias = ratio * detuning / FREQUENCY
    sigma = 13 * detuning * (1 - ratio**2)
    shells = []  # from the outermost, since a later object covers an earlier one
    for i in range(1, SHELLS + 1):
        radius = 0.11 * (-math.log2((i - 0.5) / SHELLS)) ** (1 / 6)
        shells.append(f"(shell {radius} {i / SHELLS})")
    return f"""(define (shell r share)
  (make cylinder (center 0 0 0) (radius r) (height infinity)
    (material (make medium (epsilon (+ 1 (* 14 share)))
      (H-susceptibilities (make gyrotropic-lorentzian-susceptibility
        (frequency 1) (gamma 0) (sigma (* {sigma} share)) (bias 0 0 {bias})))))))
(set! geometry-lattice (make lattice (size {CELLS} {CELLS} no-size)))
(set! geometry (geometric-objects-lattice-duplicates (list {" ".join(shells)})))
(set! resolution {RESOLUTION})
(set! eps-averaging? false)
(set! sources (list (make source (component Ez) (center 0.5 0.5)
  (src (make gaussian-src (frequency {FREQUENCY}) (fwidth 1))))))
(run-until 0.1)
(define start (get-internal-real-time))
(run-until {DURATION})
(define seconds (/ (- (get-internal-real-time) start) 1.0 internal-time-units-per-second))
(print "result: " seconds " "
  (electric-energy-in-box (volume (center 0 0) (size {CELLS} {CELLS}))) "\\n")
"""
