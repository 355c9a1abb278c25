"""The What if table: reading its cases, and applying one to the other tables."""

from ssoa_xl.study.what_if.applying import apply_case
from ssoa_xl.study.what_if.cases import Case, read_cases

__all__ = ["Case", "apply_case", "read_cases"]
