"""What the runs mean: indicators, fits, goals, figures and reports."""
