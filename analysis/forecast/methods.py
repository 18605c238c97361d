"""The names of the methods that hindcasts compare, and the range that all of them give."""

ESTIMATOR = "estimator"
WITHOUT_INDEX = "estimator without index"
PRESEASON = "preseason forecast"
USUAL_SHARE = "count over usual share"
PAPERS = "papers' assessor"

NORMAL_80 = 1.2815516  # Standard deviations to each end of an 80% range.
