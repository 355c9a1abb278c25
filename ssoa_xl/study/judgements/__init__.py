"""The assessment tables of a study, checked against each other."""

from ssoa_xl.study.judgements.reading import Judgements, read_judgements

__all__ = ["Judgements", "read_judgements"]
