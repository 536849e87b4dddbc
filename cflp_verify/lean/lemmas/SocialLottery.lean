import Branches
import Lotteries

/-! ## An expectation is bounded draw by draw. -/

theorem ite_first_draw {c : Prop} [Decidable c] (p q : Rat) (a b : List Rat) (as bs : List (Rat × List Rat)) :
    (if c then (p, a) :: as else (q, b) :: bs) = (if c then p else q, if c then a else b) :: if c then as else bs := by
  split <;> rfl

theorem expectation_cons_le {p most others : Rat} {o : Outcome} {rest : Lottery} {f : Outcome → Rat} (chance : 0 ≤ p)
    (first : f o ≤ most) (later : expectation rest f ≤ others) : expectation ((p, o) :: rest) f ≤ p * most + others :=
  Rat.le_trans (Rat.add_le_add_left.mpr later) (Rat.add_le_add_right.mpr (Rat.mul_le_mul_of_nonneg_left first chance))

theorem expectation_nil_le {f : Outcome → Rat} : expectation [] f ≤ 0 := Rat.le_refl
