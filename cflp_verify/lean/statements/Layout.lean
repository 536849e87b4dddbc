import Model

/-- The locations ascend with the facilities' indices. -/
abbrev Outcome.Ascends (o : Outcome) : Prop := o.locations.Pairwise (· ≤ ·)

/-- Every agent is served by a facility nearest its position. -/
abbrev Outcome.ServesNearest (o : Outcome) (x : List Rat) : Prop :=
  ∀ i < x.length, ∀ y ∈ o.locations, dist x[i]! (o.servedAt i) ≤ dist x[i]! y
