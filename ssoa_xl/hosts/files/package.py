"""The parts of an .xlsx or .xlsm file. Only this module knows pyOfficeEditor, which keeps a part that
is not edited byte for byte.
"""

import io
import itertools
import re
import zipfile
from collections.abc import Iterator
from typing import NamedTuple

from pyofficeeditor import Element, OpcPackage, PyOfficeEditorError, UnsupportedFormatError

from ssoa_xl.hosts.files import limits

__all__ = ["Element", "Link", "Package", "PackageError", "SheetEntry"]

PackageError = PyOfficeEditorError
RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


class Link(NamedTuple):
    """A relationship. `kind` is the last word of its type, such as "worksheet"."""

    id: str
    kind: str
    part: str


class SheetEntry(NamedTuple):
    name: str
    link: Link
    element: Element


def unescaped(text: str) -> str:
    """A workbook spells a character that XML cannot hold as _x000D_."""
    if "_x" not in text:
        return text
    characters = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return characters.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


class Package:
    def __init__(self, data: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._stored = {name.lower(): name for name in self._zip.namelist()}
        self._unpacked: set[str] = set()
        try:
            self._opc = OpcPackage.from_bytes(data)
        except UnsupportedFormatError:
            self._opc = OpcPackage.from_bytes(self._without_zip64())
        self._check("[Content_Types].xml")
        self.main = next(link.part for link in self.links("") if link.kind == "officeDocument")

    @property
    def workbook(self) -> Element:
        return self.xml(self.main)

    @property
    def sheets(self) -> list[SheetEntry]:
        links = {link.id: link for link in self.links(self.main)}
        return [
            SheetEntry(unescaped(sheet.get("name") or ""), links.get(sheet.get("id") or "", _NOWHERE), sheet)
            for sheet in self.workbook.require("sheets").children_named("sheet")
        ]

    def links(self, part: str) -> Iterator[Link]:
        """What a part refers to inside the file. Nothing outside it is ever followed."""
        folder, slash, name = part.rpartition("/")
        self._check(f"{folder}{slash}_rels/{name}.rels")
        for link in list(self._opc.relationships(part)):
            if not link.is_external:
                target = self._stored.get(link.target_part.lower(), link.target_part)
                yield Link(link.id, link.type.rpartition("/")[2], target)

    def linked(self, part: str, kind: str) -> list[str]:
        return [link.part for link in self.links(part) if link.kind == kind and self._opc.has_part(link.part)]

    def read(self, part: str, what: str = "A part of the workbook") -> bytes:
        """A part as it was in the file."""
        limits.check_bytes(f"{what}, unpacked,", self._zip.getinfo(part).file_size, limits.UNPACKED_BYTES)
        with self._zip.open(part) as stream:
            return stream.read(limits.UNPACKED_BYTES + 1)

    def xml(self, part: str) -> Element:
        """The root of a part. What is changed in it is saved."""
        self._check(part)
        return self._opc.xml(part).root

    def content_type(self, part: str) -> str:
        return self._opc.content_types.of(part) or ""

    def set_content_type(self, part: str, content_type: str) -> None:
        self._opc.content_types.set_override(part, content_type)

    def unused_name(self, like: str) -> str:
        """A free name in the series of xl/charts/chart1.xml."""
        taken = {name.lower() for name in self._opc.part_names()}
        names = (re.sub(r"\d*\.xml$", f"{number}.xml", like) for number in itertools.count(1))
        return next(name for name in names if name.lower() not in taken)

    def write(self, part: str, data: bytes, content_type: str) -> None:
        self._opc.write(part, data, content_type=content_type)

    def link(self, part: str, kind: str, target: str, link_id: str | None = None) -> str:
        links = self._opc.relationships(part)
        return links.add_part(f"{RELATIONSHIPS}/{kind}", target, relationship_id=link_id).id

    def unlink(self, part: str, link_id: str) -> None:
        self._opc.relationships(part).remove(link_id)

    def reachable(self) -> set[str]:
        found, waiting = set(), [""]
        while waiting:
            new = {link.part for link in self.links(waiting.pop())} - found
            found |= new
            waiting += new
        return found

    def remove(self, part: str) -> None:
        if self._opc.has_part(part):
            self._opc.remove_part(part)

    def to_bytes(self) -> bytes:
        return self._opc.to_bytes()

    def _check(self, part: str) -> None:
        """pyOfficeEditor unpacks without a limit, so a part first passes through `read`."""
        if part.lower() in self._stored and part not in self._unpacked:
            size = self._zip.getinfo(self._stored[part.lower()]).file_size
            limits.check_bytes("The workbook's list of sheets, names or styles", size, limits.INDEX_BYTES)
            self.read(self._stored[part.lower()])
            self._unpacked.add(part)

    def _without_zip64(self) -> bytes:
        """Some writers use the large-file form of zip for files of any size."""
        size = sum(member.file_size for member in self._zip.infolist())
        limits.check_bytes("The workbook, unpacked,", size, limits.UNPACKED_BYTES)
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as plain:
            for name in self._zip.namelist():
                plain.writestr(name, self.read(name))
        return buffer.getvalue()


_NOWHERE = Link("", "", "")
