"""The methods of an escapement goal review (Erickson et al. 2018)."""
