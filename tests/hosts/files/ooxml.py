"""What Excel demands of a workbook and other programs forgive, checked without our own code."""

import posixpath
import re
import zipfile
from xml.etree import ElementTree

ORDERS = {
    "workbook": """
        fileVersion fileSharing workbookPr AlternateContent revisionPtr workbookProtection bookViews sheets
        functionGroups externalReferences definedNames calcPr oleSize customWorkbookViews pivotCaches
        smartTagPr smartTagTypes webPublishing fileRecoveryPr webPublishObjects extLst
    """,
    "styleSheet": """
        numFmts fonts fills borders cellStyleXfs cellXfs cellStyles dxfs tableStyles colors extLst
    """,
    "worksheet": """
        sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetCalcPr sheetProtection
        protectedRanges scenarios autoFilter sortState dataConsolidate customSheetViews mergeCells
        phoneticPr conditionalFormatting dataValidations hyperlinks printOptions pageMargins pageSetup
        headerFooter rowBreaks colBreaks customProperties cellWatches ignoredErrors smartTags drawing
        legacyDrawing legacyDrawingHF picture oleObjects AlternateContent controls webPublishItems
        tableParts extLst
    """,
}
LINK = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"


def parts(path):
    with zipfile.ZipFile(path) as archive:
        names = [name for name in archive.namelist() if not name.endswith("/")]
        assert len({name.lower() for name in names}) == len(names)
        return {name: archive.read(name) for name in names}


def local(element):
    return element.tag.rpartition("}")[2]


class Book:
    def __init__(self, path):
        self.parts = parts(path)
        self.workbook = self.xml("xl/workbook.xml")
        links = self.links("xl/workbook.xml")
        self.sheets = {sheet.get("name"): links[sheet.get(LINK)] for sheet in self.workbook.find("{*}sheets")}

    def xml(self, part):
        return ElementTree.fromstring(self.parts[part])

    def links(self, part):
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        entries = list(self.xml(listing)) if listing in self.parts else []
        assert len({entry.get("Id") for entry in entries}) == len(entries)
        return {
            entry.get("Id"): posixpath.normpath(posixpath.join("/", folder, entry.get("Target")))[1:]
            for entry in entries
            if entry.get("TargetMode") != "External"
        }

    def names(self):
        """Defined names by their sheet, or None, and name."""
        owners = {str(position): name for position, name in enumerate(self.sheets)} | {None: None}
        entries = self.workbook.findall("{*}definedNames/*")
        names = {(owners[entry.get("localSheetId")], entry.get("name")): entry.text for entry in entries}
        assert len(names) == len(entries)
        return names

    def check(self):
        self._check_package()
        self._check_sheet_list()
        styles = self._check_styles()
        for part in self.sheets.values():
            self._check_sheet(part, styles)
        return self

    def _check_package(self):
        types = self.xml("[Content_Types].xml")
        overrides = [entry.get("PartName")[1:] for entry in types.findall("{*}Override")]
        defaults = {entry.get("Extension") for entry in types.findall("{*}Default")}
        assert len(set(overrides)) == len(overrides) and set(overrides) <= set(self.parts)
        reached, waiting = set(), [""]
        while waiting:
            new = set(self.links(waiting.pop()).values()) - reached
            reached |= new
            waiting += new
        assert reached == {part for part in self.parts if not re.search(r"\.rels$|^\[Content", part)}
        for part in reached:
            assert part in overrides or part.rpartition(".")[2] in defaults
            if part.endswith(".xml") and (order := ORDERS.get(local(root := self.xml(part)))):
                assert part in overrides
                places = [order.split().index(local(child)) for child in root]
                assert places == sorted(places), part

    def _check_sheet_list(self):
        entries = list(self.workbook.find("{*}sheets"))
        assert len({entry.get("sheetId") for entry in entries}) == len(entries)
        assert len({name.casefold() for name in self.sheets}) == len(entries)
        self.names()
        active = int(self.workbook.find("{*}bookViews/*").get("activeTab", 0))
        selected = [re.search(rb'tabSelected="(1|true)"', self.parts[part]) for part in self.sheets.values()]
        assert [position for position, found in enumerate(selected) if found] == [active]
        assert entries[active].get("state", "visible") == "visible"
        for cell in self.xml("xl/calcChain.xml") if "xl/calcChain.xml" in self.parts else ():
            name = next(entry.get("name") for entry in entries if entry.get("sheetId") == cell.get("i"))
            assert self.xml(self.sheets[name]).find(f".//{{*}}c[@r='{cell.get('r')}']/{{*}}f") is not None
        titles = (
            self.xml("docProps/app.xml").findall("{*}TitlesOfParts/*/*")
            if "docProps/app.xml" in self.parts
            else []
        )
        assert not titles or [title.text for title in titles[: len(entries)]] == list(self.sheets)

    def _check_styles(self):
        groups = {local(group): group for group in self.xml("xl/styles.xml")}
        assert all(int(group.get("count", len(group))) == len(group) for group in groups.values())
        custom = [int(entry.get("numFmtId")) for entry in groups.get("numFmts", ())]
        assert len(set(custom)) == len(custom)
        for style in groups["cellXfs"]:
            assert int(style.get("numFmtId", 0)) in (*range(164), *custom)
            for name in ("font", "fill", "border"):
                assert int(style.get(f"{name}Id", 0)) < len(groups[f"{name}s"])
        return len(groups["cellXfs"])

    def _check_sheet(self, part, styles):
        sheet = self.xml(part)
        assert all(int(cell.get("s", 0)) < styles for cell in sheet.iterfind(".//{*}c"))
        for drawing in sheet.iterfind("{*}drawing"):
            target = self.links(part)[drawing.get(LINK)]
            charts = self.xml(target).iterfind(".//{*}chart")
            assert all(chart.get(LINK) in self.links(target) for chart in charts)
        for entry in sheet.iterfind("{*}dataValidations/*"):
            assert len(entry.findtext("{*}formula1", "")) <= 257
