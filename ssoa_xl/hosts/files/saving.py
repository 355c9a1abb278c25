"""Writing a file whole or not at all."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ssoa_xl.study.findings import StudyError


def check_writable(target: Path) -> None:
    if target.is_dir():
        raise StudyError(f"{target} is a folder. Name a file, such as {target / 'solved.xlsx'}.")
    if not target.parent.is_dir():
        raise StudyError(f"There is no folder {target.parent}. Make it first, or choose another.")
    if not os.access(target.parent, os.W_OK):
        raise StudyError(
            f"The folder {target.parent.resolve()} may not be written to. Choose another with -o."
        )
    if not target.exists():
        return
    for lock in (f"~${target.name}", f".~lock.{target.name}#"):
        if target.with_name(lock).exists():
            raise StudyError(
                f"{target.name} is open in Excel or LibreOffice. Close it and try again. "
                f"If it is not open, delete the leftover file {lock} beside it."
            )
    if not target.stat().st_mode & 0o222:
        raise StudyError(f"{target.name} is read-only. Allow changes to it, or write to another file.")


def save(data: bytes, target: Path) -> None:
    """The target is replaced in one step, and only once the new file is on the disk."""
    real = target.resolve()
    draft = real.with_name(f".ssoa_xl-{os.urandom(4).hex()}.tmp")
    with writing_to(target):
        check_writable(target)
        try:
            with draft.open("xb") as file:
                if real.exists():
                    shutil.copymode(real, draft)
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(real)
        finally:
            draft.unlink(missing_ok=True)


@contextmanager
def writing_to(target: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise StudyError(f"{target} was not written, and nothing was changed: {_cause(error)}") from None


def _cause(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "the disk is full. Free some space, or write to another disk."
    if isinstance(error, PermissionError):
        return "it is open in Excel, or its folder may not be written to. Close it, or write elsewhere."
    return f"{(error.strerror or str(error)).lower()}. Write to another file."
