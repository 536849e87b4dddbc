import Model

/-- On every profile, `paid` is at most `ratio` times the objective of every feasible rival outcome. -/
def RatioAtMost (s : Setting) (objective : List Rat → Outcome → Rat) (paid : List Rat → Rat) (ratio : Rat) : Prop :=
  ∀ x rival, s.Profile x → s.Allows rival → paid x ≤ ratio * objective x rival

/-- On some profile, `paid` is at least `ratio` times the objective of some feasible rival. 0 against 0 counts as 1. -/
def RatioAttained (s : Setting) (objective : List Rat → Outcome → Rat) (paid : List Rat → Rat) (ratio : Rat) : Prop :=
  ∃ x rival, s.Profile x ∧ s.Allows rival ∧ (0 < objective x rival ∨ ratio ≤ 1) ∧ ratio * objective x rival ≤ paid x

/-- No smaller number is an upper bound. -/
def RatioAtLeast (s : Setting) (objective : List Rat → Outcome → Rat) (paid : List Rat → Rat) (ratio : Rat) : Prop :=
  ∀ smaller < ratio, ¬ RatioAtMost s objective paid smaller

/-- No number is an upper bound. -/
def RatioInfinite (s : Setting) (objective : List Rat → Outcome → Rat) (paid : List Rat → Rat) : Prop :=
  ∀ ratio, ¬ RatioAtMost s objective paid ratio
