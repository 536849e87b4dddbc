"""Writes a result as one file of core Lean 4, whose kernel can check it without trusting this package.

The entry points choose the claim and the way to prove it: `properties`, `ratios`, `refutations`, `axioms` (a user's
axiom that fails) and `lower_bounds/`. `certificates` tries the methods in turn, `library` reads the `.lean` modules,
and `document` joins the parts. Where there is no file, a `NoCertificate` from `errors` says why.

The statement must be right, since Lean cannot check what it means. Besides the modules above, it comes from:

- `statements/`, the fixed definitions in Lean;
- `setting`, `rule`, `branches`, `game`, `guards` and `claims`, which write those of one result;
- `expressions` and `translation`, which turn the provers' terms into Lean.

A fault in the proof only gives a file that Lean rejects. It comes from:

- `lemmas/`, the reductions, proved once in Lean;
- `methods/`, which apply them to one rule and fill in a `proof.Proof`;
- `bands`, `known`, `links`, `size_cases` and `views`, the steps that methods share;
- `linear/`, which proves the piecewise-linear goals that remain.

`methods/` and `lower_bounds/` have some code of both kinds, which docs/trust.md tells apart. A lemma that a docstring
names in quotes is stated in docs/lemmas/. Lean itself is run by `questions.certifying`.
"""
