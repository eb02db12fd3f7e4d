"""A file for each issue tracker, with `connect`, `fetch` and, where the tracker dates them, `releases`."""
