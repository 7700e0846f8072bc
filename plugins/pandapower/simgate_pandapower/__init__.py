"""The body of `plugin: pandapower`."""
