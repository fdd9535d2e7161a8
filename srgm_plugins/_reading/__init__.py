"""Turn the files people keep into failure histories, in four steps with a folder each.

`formats` gives grids of cells, `tables` names their columns, `roles` lists every reading that fits,
and `histories` builds one. `choice` goes on only where the evidence leaves a single result.
"""
