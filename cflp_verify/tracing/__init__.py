"""The front end, which turns a user's function into a rule. docs/tracing.md explains it with an example.

`tracer.trace` runs the function on symbolic reports and gives the rule. `replay.evaluate` runs it on one profile, both
exactly and untouched, and compares the two. `runs.Mode` names these three ways to run it.

A *position* is a report or any number computed from one, such as a distance or a probability. A *stand-in* says what a
library function means on positions. A value is *lazy* while a trace has not yet branched on what it is.

From the bottom up:

- `runs`, `input_types`, `stand_ins`: the state of a run, the types of its arguments, and the register of stand-ins.
- `source/`: compiles a function again, so that its calls and operators pass through `hooks`.
- `numbers/`, `lazy/`: the values that user code then computes with.
- `library/`, `arrays/`: the stand-ins, for the standard library and for numpy. `dispatch` picks among them.
- `hooks`, `operators`, `code_swap`: what the rewritten code calls, and how it is put in place for one run.
- `state`, `purity_watch`: whether the function depends on anything but its arguments.
- `function`, `arguments`, `input_trials`: calling the function, and finding which types of argument it takes.
- `agreement`, `return_values`: comparing an exact run with an untouched one, and reading what the function returns.
- `trace_check`: the loop that compares a rule with real runs at some points.
"""
