import Ratios

/-- If a rival costs nothing where the mechanism costs something, then no number bounds the ratio. -/
theorem infinite_of_free_rival {s : Setting} {objective : List Rat → Outcome → Rat} {paid : List Rat → Rat}
    (x : List Rat) (rival : Outcome) (h : s.Profile x ∧ s.Allows rival ∧ objective x rival = 0 ∧ 0 < paid x) :
    RatioInfinite s objective paid := fun _ bounded => by
  have := bounded x rival h.1 h.2.1
  rw [h.2.2.1, Rat.mul_zero] at this
  exact Rat.not_le.mpr h.2.2.2 this
