import Model

/-- Anonymity: two agents who swap different reports swap their costs. -/
def SwapsCosts {α : Type} (s : Setting) (cost : α → Nat → Rat → Rat) (mechanism : List Rat → α) : Prop :=
  ∀ x i j, s.Profile x → i < s.n → j < s.n → x[i]! ≠ x[j]! →
    cost (mechanism ((x.set i x[j]!).set j x[i]!)) j x[i]! = cost (mechanism x) i x[i]!
