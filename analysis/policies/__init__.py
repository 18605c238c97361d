"""Floor-ceiling harvest policies and net present value (Bue et al. 2008)."""
