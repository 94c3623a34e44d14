"""NGSolve's field in a metal box of YIG rods.   python ngsolve_box.py JOB.json

peer_ngsolve.py writes the job and reads what this prints. It is a program of its own so that its
launch can be timed, and it imports no more than it needs.

The box is a union of unit squares with one rod in each. The mesh is built here, with four curved
triangles in each rod and four curved quadrilaterals round it. Netgen's own meshes of these boxes
have over twice as many elements, and are slow to make. The source and the probes are at corners of
the squares, so the unknowns inside the elements are eliminated and never recovered.

The matrix is not symmetric, which rules out NGSolve's sparse Cholesky solver. MKL's PARDISO is
about as quick as UMFPACK in a sweep, and slower for a single frequency.
"""

import json
import math
import sys
import time
from collections import Counter
from pathlib import Path
from typing import Any

import ngsolve as ng
import numpy as np
from netgen import meshing

EPSILON, MU, KAPPA = 15.0, 14.0, 12.4
DIAGONALS = ((1, 1), (-1, 1), (-1, -1), (1, -1))  # anticlockwise
SHRINKAGE = 0.25  # of the elements at a re-entrant corner, from one layer to the next

Element = tuple[int, ...]  # its vertices, anticlockwise


class BoxMesh:
    """The straight-sided mesh, and the circle on which each vertex of a rod's surface lies."""

    def __init__(self, rods: list[list[float]], layers: int) -> None:
        self.points: list[tuple[float, float]] = []
        self.numbers: dict[tuple[float, float], int] = {}
        self.circles: dict[int, tuple[float, float, float]] = {}
        self.air: list[Element] = []
        self.rods: list[Element] = []
        self.arcs: list[Element] = []
        squares_at: Counter[int] = Counter()
        for x, y, radius in rods:
            step = radius / math.sqrt(2)
            centre = self.vertex(x, y)
            inner = [self.vertex(x + step * i, y + step * j) for i, j in DIAGONALS]
            outer = [self.vertex(round(x) + i / 2, round(y) + j / 2) for i, j in DIAGONALS]
            self.circles.update(dict.fromkeys(inner, (x, y, radius)))
            squares_at.update(outer)
            for i in range(4):
                self.rods.append((centre, inner[i - 1], inner[i]))
                self.air.append((inner[i - 1], outer[i - 1], outer[i], inner[i]))
                self.arcs.append((inner[i - 1], inner[i]))
        for corner in (vertex for vertex, count in squares_at.items() if count == 3):
            for _ in range(layers):
                self.air = [part for whole in self.air for part in self.split(whole, corner)]

    def vertex(self, x: float, y: float) -> int:
        """The number of the vertex at this point, which is added if it is new."""
        if (x, y) not in self.numbers:
            self.numbers[x, y] = len(self.points)
            self.points.append((x, y))
        return self.numbers[x, y]

    def split(self, element: Element, corner: int) -> list[Element]:
        """Cuts a small triangle off the element at the corner, if it has that corner."""
        if corner not in element:
            return [element]
        place = element.index(corner)
        others = element[place + 1 :] + element[:place]
        tip, ends = np.array(self.points[corner]), (others[0], others[-1])
        first, last = (self.vertex(*(tip + SHRINKAGE * (self.points[v] - tip))) for v in ends)
        if len(others) == 2:
            return [(corner, first, last), (first, *others, last)]
        # A pentagon is left. Its cut ends on the nearer end of the arc, so as not to cross the rod.
        if others[-1] in self.circles:
            return [(corner, first, last), (first, *others), (first, others[-1], last)]
        return [(corner, first, last), (last, *others), (first, others[0], last)]

    def curved(self, degree: int) -> ng.Mesh:
        """NGSolve's mesh, with the arcs bent onto their circles by polynomials of this degree."""
        sides = {(e[i - 1], e[i]) for e in self.air + self.rods for i in range(len(e))}
        walls = [side for side in sides if side[::-1] not in sides]
        straight = meshing.Mesh(dim=2)
        straight.AddPoints(np.array([(x, y, 0.0) for x, y in self.points]))
        for name, dimension, elements in (
            ("air", 2, self.air),
            ("rod", 2, self.rods),
            ("metal", 1, walls),
            ("arc", 1, self.arcs),
        ):
            region = straight.AddRegion(name, dim=dimension)
            for size in {len(e) for e in elements}:
                table = np.array([e for e in elements if len(e) == size], dtype=np.int32)
                straight.AddElements(dim=dimension, index=region, data=table, base=0)
        mesh = ng.Mesh(straight)

        x, y, radius = (ng.GridFunction(ng.H1(mesh, order=1)) for _ in range(3))
        for field, values in zip((x, y, radius), np.array([*self.circles.values()]).T, strict=True):
            field.vec.FV().NumPy()[list(self.circles)] = values
        outwards = ng.CF((ng.x - x, ng.y - y))
        shift = ng.GridFunction(ng.VectorH1(mesh, order=degree))
        shift.Set(
            outwards * (radius / ng.Norm(outwards) - 1),
            definedon=mesh.Boundaries("arc"),
            dual=True,  # leaves the vertices where they are
            bonus_intorder=degree,
        )
        mesh.SetDeformation(shift)
        return mesh


def solve(job: dict[str, Any]) -> dict[str, Any]:
    """The field at the probes and the seconds, by frequency. The first time includes the mesh."""
    start = time.perf_counter()
    box = BoxMesh(job["rods"], job["layers"])
    space = ng.H1(box.curved(job["degree"]), order=job["degree"], complex=True, dirichlet="metal")
    free = space.FreeDofs(coupling=True)
    # A vertex's unknown has the vertex's number, and is the value of the field there.
    source, *probes = (box.numbers[x, y] for x, y in (job["source"], *job["probes"]))

    # The weak form of docs/conventions.md (1), with ω² − iωγ for ω².
    nu, eta = MU / (MU**2 - KAPPA**2), -KAPPA / (MU**2 - KAPPA**2)
    tensor = ng.CF((nu, 1j * eta, -1j * eta, nu), dims=(2, 2))
    eigenvalue = ng.ParameterC(0j)
    u, v = space.TnT()
    form = ng.BilinearForm(space, condense=True, keep_internal=False)
    form += (ng.grad(u) * ng.grad(v) - eigenvalue * u * v) * ng.dx("air")
    form += ((tensor * ng.grad(u)) * ng.grad(v) - EPSILON * eigenvalue * u * v) * ng.dx("rod")

    inverse = None
    fields, seconds = [], []
    for frequency in job["frequencies"]:
        omega = 2 * math.pi * frequency
        eigenvalue.Set(omega * (omega - 1j * job["loss"]))
        form.Assemble()
        if inverse is None:
            inverse = form.mat.Inverse(free, inverse="umfpack")
        else:
            inverse.Update()
        current, field = form.mat.CreateColVector(), form.mat.CreateColVector()
        current[:] = 0
        current[source] = 1j * omega
        field.data = inverse * current
        fields.append([(field[probe].real, field[probe].imag) for probe in probes])
        seconds.append(time.perf_counter() - start)
        start = time.perf_counter()
    return {"probes": fields, "seconds": seconds, "unknowns": free.NumSet()}


if __name__ == "__main__":
    ng.SetNumThreads(1)
    print(json.dumps(solve(json.loads(Path(sys.argv[1]).read_text()))))
