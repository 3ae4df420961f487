"""The node table: its join to the network, bands, groups and communities."""
