"""Proves claims about mechanisms that place each facility from its neighbour, by looking at a few blocks at a time.

The words used here are those of docs/lemmas/chains.md, which has the proofs:

- The n = m·k sorted agents form m *blocks* of k, and facility j serves block j.
- A *seed* is a facility that is placed from the reports in the seeds' blocks alone. The seeds are neighbours.
- A *link* is the rule for one further facility. It reads only the location of the *previous* facility, which is the
  neighbour nearer the seeds, that facility's block, and its own block.
- A *chain* is a mechanism made of seeds and links.
"""
