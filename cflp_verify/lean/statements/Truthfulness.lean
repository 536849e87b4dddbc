import Model

/-- No agent `i` lowers its cost by any lie. -/
def Truthful {α : Type} (s : Setting) (cost : α → Nat → Rat → Rat) (mechanism : List Rat → α) : Prop :=
  ∀ x i lie, s.Profile x → i < s.n → s.InDomain lie →
    cost (mechanism x) i x[i]! ≤ cost (mechanism (x.set i lie)) i x[i]!
