"""Sets gyrowave beside other programs, on one core.   python run.py PROGRAM [PEER]...

`scripts/benchmark peers` runs this in a virtual environment that only the benchmark uses.
A peer is a module peer_NAME.py in this folder, with two functions:

    install() -> None                installs the peer, which the module imports only after that
    compare(bench: Bench) -> None    runs both programs, and reports through the bench

The exit status is 1 if any results disagree.
"""

import argparse
import importlib
import os
import sys
import tempfile
from pathlib import Path

PEERS = sorted(p.stem.removeprefix("peer_") for p in Path(__file__).parent.glob("peer_*.py"))


def main() -> int:
    parser = argparse.ArgumentParser(description="Sets gyrowave beside other programs.")
    parser.add_argument("program", type=Path, help="the gyrowave program")
    parser.add_argument("peers", nargs="*", help=f"of {', '.join(PEERS)} (default: all)")
    parser.add_argument("--install", action="store_true", help="install the peers, and exit")
    options = parser.parse_args()
    if unknown := set(options.peers) - set(PEERS):
        parser.error(f"there is no peer {min(unknown)!r}; the peers are {', '.join(PEERS)}")

    # BLAS reads these when it is loaded, so they come before the imports.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    from bench import Bench

    peers = {name: importlib.import_module(f"peer_{name}") for name in options.peers or PEERS}
    if options.install:
        for peer in peers.values():
            peer.install()
        return 0

    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    with tempfile.TemporaryDirectory(prefix="gyrowave-peers-") as folder:
        bench = Bench(options.program.resolve(), Path(folder))
        for name, peer in peers.items():
            bench.report(f"== peers: {name}")
            peer.compare(bench)
    return 0 if bench.agreed else 1


if __name__ == "__main__":
    sys.exit(main())
