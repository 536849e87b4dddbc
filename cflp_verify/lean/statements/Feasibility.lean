import Model

/-- On every profile, the mechanism gives something that is allowed. -/
def Feasible {α : Type} (s : Setting) (allowed : α → Prop) (mechanism : List Rat → α) : Prop :=
  ∀ x, s.Profile x → allowed (mechanism x)
