"""From checked judgements to weights and a ranking."""

from ssoa_xl.analysis.assess.assessment import Assessment, Standing, assess

__all__ = ["Assessment", "Standing", "assess"]
