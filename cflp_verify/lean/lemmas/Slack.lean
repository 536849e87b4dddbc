/-! ## Inequalities between polynomials in the sizes, as sums of products of what `omega` knows. -/

/-- `many` is at most `ratio` times `few`. -/
def AtMostTimes (ratio : Rat) (many few : Nat) : Prop := (many : Rat) ≤ ratio * few

theorem AtMostTimes.one_le {ratio : Rat} {many few : Nat} (h : AtMostTimes ratio many few)
    (more : 0 < few ∧ few ≤ many) : 1 ≤ ratio :=
  Rat.le_of_mul_le_mul_right (c := few) (by rw [Rat.one_mul]; exact Rat.le_trans (Rat.natCast_le_natCast.mpr more.2) h)
    (Rat.natCast_pos.mpr more.1)

theorem AtMostTimes.mono {ratio : Rat} {many few many' few' : Nat} (h : AtMostTimes ratio many few) (one : 1 ≤ ratio)
    (easier : many' ≤ many ∧ few ≤ few') : AtMostTimes ratio many' few' :=
  Rat.le_trans (Rat.natCast_le_natCast.mpr easier.1) <| Rat.le_trans h <|
    Rat.mul_le_mul_of_nonneg_left (Rat.natCast_le_natCast.mpr easier.2) (Rat.le_trans (by decide) one)

theorem size_slack (a b : Nat) (h : a ≤ b) : (0 : Rat) ≤ (b : Rat) - (a : Rat) :=
  (Rat.le_iff_sub_nonneg ..).mp (Rat.natCast_le_natCast.mpr h)

theorem size_difference (size added subtracted : Nat) (h : size + subtracted = added) :
    (size : Rat) = (added : Rat) - (subtracted : Rat) := by
  rw [← h, Rat.natCast_add, Rat.add_sub_cancel]

theorem le_of_slack {a b slack : Rat} (same : b - a = slack) (h : 0 ≤ slack) : a ≤ b :=
  (Rat.le_iff_sub_nonneg ..).mpr (same ▸ h)

theorem le_quotient_mul {a b top bottom : Rat} (positive : 1 ≤ bottom) (h : a * bottom ≤ top * b) :
    a ≤ top / bottom * b := by
  refine Rat.le_of_mul_le_mul_right (c := bottom) ?_ (by grind only)
  rwa [Rat.mul_assoc, Rat.mul_comm b, ← Rat.mul_assoc, Rat.div_mul_cancel (by grind only)]
