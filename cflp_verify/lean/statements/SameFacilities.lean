import Model

/-- The same facilities stand in both outcomes. Those of equal capacity are interchangeable. -/
abbrev Setting.SameFacilities (s : Setting) (a b : Outcome) : Prop :=
  (s.capacities.zip a.locations).Perm (s.capacities.zip b.locations)
