"""The figures by which rules and strategies are judged, and their standard errors."""
