"""Whether a region gives back a known sea: its own result, simulated with the noise of its instrument."""
