import Tally

/-! ## A bound that varies with the sizes is compared with them in whole numbers. -/

namespace Adversary

/-- The bound is `(top - less) / bottom`. -/
def Fraction (bound : Rat) (top less bottom : Nat) : Prop := 0 < bottom ∧ bottom * bound + less = top

variable {bound : Rat} {top less bottom : Nat}

theorem Fraction.le (q : Fraction bound top less bottom) {size : Nat} (h : top ≤ bottom * size + less) :
    bound ≤ size := by
  have := Rat.natCast_le_natCast.mpr h
  rw [Rat.natCast_add, Rat.natCast_mul, ← q.2] at this
  exact Rat.le_of_mul_le_mul_left (Rat.add_le_add_right.mp this) (Rat.natCast_pos.mpr q.1)

theorem Fraction.above_one (q : Fraction bound top less bottom) (h : bottom + less < top) : 1 < bound := by
  have := Rat.natCast_lt_natCast.mpr h
  rw [Rat.natCast_add, ← q.2] at this
  exact Rat.lt_of_mul_lt_mul_left (c := bottom) (by grind only) Rat.natCast_nonneg

theorem Fraction.of_slack (q : Fraction bound top less bottom) {slack : Rat} (positive : 0 < slack)
    (one : 1 ≤ bound - slack) : bottom + less < top := Nat.lt_of_not_le fun h => by
  have : bound ≤ 1 := q.le (size := 1) (by omega)
  grind only

theorem cast_max (a b : Nat) : ((max a b : Nat) : Rat) = max (a : Rat) b := by
  simp only [Nat.max_def, Rat.max_def, Rat.natCast_le_natCast]; split <;> rfl

/-- **Weakened costs.** A group of at least `bound` agents pays its least distance that many times. -/
theorem Tally.large {R slack x C} {G : Play R (bound - slack)} (T : Tally G x C) (q : Fraction bound top less bottom)
    (social : R.total = .social) (positive : 0 < slack) (one : 1 ≤ bound - slack) {r : Rat}
    (rival : G.paid x ≤ (bound - slack) * r) : 0 < r →
    sumQ C.number (fun g => if top ≤ bottom * C.size g + less then dist (C.position g) (T.near g) else 0) < r := by
  intro costly
  have scale (m f) : bound * sumQ m f = sumQ m fun g => bound * f g := by
    induction m <;> simp only [sumQ, Rat.mul_zero, Rat.mul_add, *]
  refine Rat.lt_of_mul_lt_mul_left (c := bound) (Std.lt_of_le_of_lt ?_ (strict_margin rival positive costly))
    (by clear scale rival T; grind only)
  rw [scale, ← T.sum social]
  refine sumQ_le fun g hg => Rat.le_trans ?_ (T.near_share g _ _ fun _ => Nat.le_refl _)
  rw [T.size g hg]
  split
  · exact Rat.mul_le_mul_of_nonneg_right (q.le ‹_›) (dist_nonneg _ _)
  · rw [Rat.mul_zero]; exact share_nonneg ..

end Adversary
