import Model

/-! ## Two facilities, and an agent who is indifferent between them. -/

/-- The facilities `y` and `z` ascend, and an agent at `u` is indifferent between them. -/
def Border (u y z : Rat) : Prop := y ≤ z ∧ dist u y ≤ dist u z ∧ dist u z ≤ dist u y

theorem prefers_left {u v y z : Rat} (h : dist u y ≤ dist u z) (hy : y ≤ z) (hv : v ≤ u) : dist v y ≤ dist v z := by
  grind only [dist, Rat.abs]

theorem prefers_right {u v y z : Rat} (h : dist u z ≤ dist u y) (hy : y ≤ z) (hv : u ≤ v) : dist v z ≤ dist v y := by
  grind only [dist, Rat.abs]
