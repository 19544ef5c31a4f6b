"""The report of `seafit response`."""
