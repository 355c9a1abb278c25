"""Whatever goes wrong with a file, as one line that says what to do."""

import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from xml.parsers.expat import ExpatError

from ssoa_xl.hosts.files.package import PackageError
from ssoa_xl.study.findings import StudyError

# What the zip, XML and workbook readers raise on bytes that are not what they should be.
DAMAGE = (
    ValueError, LookupError, EOFError, OverflowError, RuntimeError, struct.error, zipfile.BadZipFile,
    zlib.error, ExpatError, PackageError,
)  # fmt: skip


class PasswordError(Exception):
    """The file is encrypted."""


@contextmanager
def faults_named(path: Path) -> Iterator[None]:
    try:
        yield
    except StudyError:
        raise
    except PasswordError:
        raise StudyError(f"{path.name} has a password. Save a copy without one, and use that.") from None
    except DAMAGE as error:
        raise StudyError(
            f"{path.name} is damaged, or is not a workbook. If Excel or LibreOffice opens it, save it from "
            "there as a new .xlsx file."
        ) from error
    except PermissionError as error:
        raise StudyError(
            f"{error.filename or path} may not be read. Close it if it is open, or ask for access to it."
        ) from None
    except OSError as error:
        raise StudyError(f"{error.filename or path} cannot be read: {error.strerror or error}.") from None
