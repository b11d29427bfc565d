"""The yard's graph, its impedances and its snapshots."""
