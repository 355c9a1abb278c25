"""A zip file being edited: nothing is unpacked past a limit, and what is not edited is copied as it is."""

import io
import shutil
import zipfile
from collections.abc import Callable

from ssoa_xl.hosts.files import limits

# The parts of a solved copy have this time. Any program that saves the file again replaces it.
_STAMP = (2001, 2, 3, 4, 5, 6)
_NO_TIME = (1980, 1, 1, 0, 0, 0)
_HEAD_BYTES = 16_384


class Archive:
    """Names match regardless of letter case, as those of a workbook's parts do."""

    def __init__(self, data: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._members = {
            _key(member.filename): member for member in self._zip.infolist() if not member.is_dir()
        }
        self._written: dict[str, bytes] = {}
        self._head_edits: dict[str, Callable[[bytes], bytes]] = {}
        self.is_stamped = all(member.date_time == _STAMP for member in self._members.values())
        size = sum(member.file_size for member in self._members.values())
        limits.check_bytes("The workbook, unpacked,", size, limits.UNPACKED_BYTES)

    def __contains__(self, name: str) -> bool:
        return _key(name) in self._members

    def names(self) -> list[str]:
        return [member.filename for member in self._members.values()]

    def read(self, name: str, limit: int = limits.INDEX_BYTES, what: str = "") -> bytes:
        if _key(name) in self._written:
            return self._written[_key(name)]
        member = self._members[_key(name)]
        limits.check_bytes(
            f"{what or f'The part {name} of the workbook'}, unpacked,", member.file_size, limit
        )
        with self._zip.open(member) as stream:
            return stream.read(member.file_size + 1)

    def head(self, name: str) -> bytes:
        with self._zip.open(self._members[_key(name)]) as stream:
            return stream.read(_HEAD_BYTES)

    def edit_head(self, name: str, edit: Callable[[bytes], bytes]) -> None:
        """Changes the start of a part that may be too large to hold."""
        self._head_edits[_key(name)] = edit

    def write(self, name: str, data: bytes) -> None:
        self._members.setdefault(_key(name), zipfile.ZipInfo(name))
        self._written[_key(name)] = data

    def remove(self, name: str) -> None:
        del self._members[_key(name)]
        self._written.pop(_key(name), None)

    def to_bytes(self) -> bytes:
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as target:
            for key, member in self._members.items():
                entry = zipfile.ZipInfo(
                    member.filename.replace("\\", "/"), _STAMP if self.is_stamped else _NO_TIME
                )
                entry.compress_type = zipfile.ZIP_DEFLATED
                if key in self._written:
                    target.writestr(entry, self._written[key], compresslevel=4)
                    continue
                with self._zip.open(member) as source, target.open(entry, "w") as copy:
                    copy.write(self._head_edits.get(key, bytes)(source.read(_HEAD_BYTES)))
                    shutil.copyfileobj(source, copy)
        return buffer.getvalue()


def _key(name: str) -> str:
    return name.replace("\\", "/").lower()
