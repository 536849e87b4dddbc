"""The front end: from a user's function to a rule.

`tracer.trace` runs the function on symbolic reports and gives the rule. `replay.evaluate` runs it on one profile, both
exactly and untouched, and compares the two. `runs.Mode` names these three ways to run it.

A *position* is a report or any number computed from one, such as a distance or a probability. A *stand-in* says what a
library function means on positions.

From the bottom up:

- `runs`, `input_types`, `stand_ins`: the state of a run, the types of its arguments, and the register of stand-ins.
- `source/`: compiles a function again, so that its calls and operators pass through `hooks`.
- `numbers/`, `lazy/`: the values that user code then computes with.
- `library/`, `arrays/`: the stand-ins, for the standard library and for numpy. `dispatch` picks among them.
- `state`, `watch`: whether the function depends on anything but its arguments.
- `function`, `trials`, `agreement`, `returns`: calling it, finding what it takes, and reading what it gives.
"""
