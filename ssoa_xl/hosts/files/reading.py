"""Opening a study on disk, whatever kind of file it is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ssoa_xl.hosts.files import delimited
from ssoa_xl.study.cells import Grid


@dataclass(frozen=True)
class Source:
    """`markers` has every sheet, with the fingerprint of those that hold results.

    `data` is the file as it was read, when result sheets can be added to it.
    """

    path: Path
    grids: Sequence[Grid]
    markers: Mapping[str, str | None]
    data: bytes | None = field(default=None, repr=False)


def read_source(path: Path | str) -> Source:
    path = Path(path)
    if path.is_dir():
        grids = delimited.read_folder(path)
        return Source(path, grids, dict.fromkeys(grid.sheet for grid in grids))
    from ssoa_xl.hosts.files.package import Package
    from ssoa_xl.hosts.files.xlsx import read_grids, read_markers

    data = path.read_bytes()
    package = Package(data)
    return Source(path, read_grids(package), read_markers(package), data)
