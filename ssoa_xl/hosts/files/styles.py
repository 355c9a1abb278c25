"""The report's styles, added after those that a workbook already has."""

from collections.abc import Mapping
from functools import cache

from ssoa_xl.hosts.files.package import Element, Package, element_in, section
from ssoa_xl.report.sheets import FONT, Style

_ORDER = (
    "numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs", "cellStyles", "dxfs", "tableStyles",
    "colors", "extLst",
)  # fmt: skip
_FIRST_CUSTOM_FORMAT = 164
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.styles+xml"
_LEAST = b'<styleSheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"/>'


class StyleSheet:
    """What is there already is used again, so that solving again and again adds nothing."""

    def __init__(self, package: Package) -> None:
        if not package.linked(package.main, "styles"):
            package.link(package.main, "styles", package.add("xl/styles.xml", _LEAST, _TYPE))
        self._root = package.xml(package.linked(package.main, "styles")[0])
        self._positions = cache(self._index_section)
        self.index = cache(self._add_style)
        # Cells with no style of their own take the first, which must not be one of ours.
        plain = {"fonts": self._font(Style()), "borders": self._border(None)}
        for name in ("fonts", "borders", "cellStyleXfs", "cellXfs"):
            if not self._entries(name):
                self._append(name, plain.get(name) or self._make("xf"))
        # Excel takes the first two fills for these, whatever the file says.
        for pattern in ("none", "gray125")[len(self._entries("fills")) :]:
            self._append("fills", self._make("fill", {}, self._make("patternFill", {"patternType": pattern})))

    def _add_style(self, style: Style) -> int:
        alignment: dict[str, str] = {"horizontal": style.align, "vertical": style.valign}
        alignment |= {"wrapText": "1"} if style.wrap else {}
        alignment |= {"indent": str(style.indent)} if style.indent else {}
        parts = {
            "numFmtId": self._number_format(style.number_format),
            "fontId": self._entry("fonts", self._font(style)),
            "fillId": self._entry("fills", self._fill(style.fill)) if style.fill else 0,
            "borderId": self._entry("borders", self._border(style.rule)),
            "xfId": 0,
        }
        applied = {f"apply{part}": "1" for part in ("NumberFormat", "Font", "Fill", "Border", "Alignment")}
        attributes = {name: str(position) for name, position in parts.items()} | applied
        return self._entry("cellXfs", self._make("xf", attributes, self._make("alignment", alignment)))

    def _font(self, style: Style) -> Element:
        return self._make(
            "font",
            {},
            *(self._make(name) for name, is_set in (("b", style.bold), ("i", style.italic)) if is_set),
            self._make("sz", {"val": f"{style.size:g}"}),
            self._make("color", _rgb(style.color)),
            self._make("name", {"val": FONT}),
            self._make("family", {"val": "2"}),
        )

    def _fill(self, color: str) -> Element:
        colors = self._make("fgColor", _rgb(color)), self._make("bgColor", {"indexed": "64"})
        return self._make("fill", {}, self._make("patternFill", {"patternType": "solid"}, *colors))

    def _border(self, rule: str | None) -> Element:
        sides = {side: self._make(side) for side in ("left", "right", "top", "bottom", "diagonal")}
        if rule:
            sides["bottom"] = self._make("bottom", {"style": "thin"}, self._make("color", _rgb(rule)))
        return self._make("border", {}, *sides.values())

    def _number_format(self, code: str) -> int:
        if code == "General":
            return 0
        for entry in self._entries("numFmts"):
            if entry.get("formatCode") == code:
                return int(entry.get("numFmtId") or 0)
        # Conditional formats number theirs in the same series.
        taken = [int(entry.get("numFmtId") or 0) for entry in self._root.descendants("numFmt")]
        number = max([_FIRST_CUSTOM_FORMAT - 1, *taken]) + 1
        self._append("numFmts", self._make("numFmt", {"numFmtId": str(number), "formatCode": code}))
        return number

    def _entry(self, name: str, element: Element) -> int:
        positions, spelled = self._positions(name), element.to_xml()
        if spelled not in positions:
            positions[spelled] = self._append(name, element)
        return positions[spelled]

    def _index_section(self, name: str) -> dict[str, int]:
        return {entry.to_xml(): position for position, entry in enumerate(self._entries(name))}

    def _entries(self, name: str) -> list[Element]:
        return [entry for group in self._root.children_named(name) for entry in group.elements()]

    def _append(self, name: str, element: Element) -> int:
        position = len(self._entries(name))
        group = section(self._root, name, _ORDER)
        group.append(element)
        group.set("count", str(position + 1))
        return position

    def _make(self, name: str, attributes: Mapping[str, str] | None = None, *children: Element) -> Element:
        element = element_in(self._root, name, attributes)
        for child in children:
            element.append(child)
        return element


def _rgb(color: str) -> dict[str, str]:
    return {"rgb": "FF" + color.removeprefix("#").upper()}
