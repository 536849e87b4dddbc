import Model

/-- Outcomes, each with its probability. -/
abbrev Lottery := List (Rat × Outcome)

def expectation (lottery : Lottery) (f : Outcome → Rat) : Rat := (lottery.map fun d => d.1 * f d.2).sum

/-- An agent's expected cost. -/
def expected (cost : Outcome → Nat → Rat → Rat) (lottery : Lottery) (i : Nat) (v : Rat) : Rat :=
  expectation lottery (cost · i v)

abbrev Setting.AllowsLottery (s : Setting) (lottery : Lottery) : Prop :=
  (lottery.map (·.1)).sum = 1 ∧ ∀ d ∈ lottery, d.1 = 0 ∨ (0 < d.1 ∧ s.Allows d.2)
