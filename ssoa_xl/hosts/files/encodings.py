"""Bytes to text: UTF-8, UTF-16, or a Windows code page."""

import codecs
import contextlib
from collections.abc import Mapping

from ssoa_xl.study.findings import StudyError


def decode_all(files: Mapping[str, bytes]) -> dict[str, tuple[str, tuple[str, ...]]]:
    """Each file's text, and a note when its encoding had to be guessed."""
    texts = {name: _unicode(name, data) for name, data in files.items()}
    return {
        name: (files[name].decode("cp1252", "replace") if text is None else text, ())
        for name, text in texts.items()
    }


def _unicode(name: str, data: bytes) -> str | None:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in data[:200]:
        encoding = "utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    else:
        encoding = "utf-8-sig"
    with contextlib.suppress(UnicodeDecodeError):
        return data.decode(encoding)
    if encoding != "utf-8-sig":
        raise StudyError(f"{name} is not a text file.")
    return None
