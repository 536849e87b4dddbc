"""Gives finished findings their Lean certificates, in a step of its own, so that a failure here costs no verdict.

- `wishes` says what evidence was asked for, and `parts` which statements make up a verdict.
- `writing_job` has a worker write the file of one. There `writing` calls the layer `lean` through `entry_points`, and
  returns a `drafts.Draft`. `small_sizes` chooses what to certify in place of symbolic sizes that have no file.
- `checking` runs Lean on a file.
- `scheduling` shares out both kinds of work, and puts the outcome into the findings.
"""
