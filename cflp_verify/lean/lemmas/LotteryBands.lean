import Bands
import Lotteries

/-! ## An agent's expected cost depends on its band as its cost in each draw does. -/

def meanPrice (price : Nat → Rat → List Rat → Rat) (j : Nat) (v : Rat) (draws : List (Rat × List Rat)) : Rat :=
  (draws.map fun d => d.1 * price j v d.2).sum

theorem draw_no_cheaper {p a b y z : Rat} (chance : 0 ≤ p) (first : a ≤ b) (rest : y ≤ z) : p * a + y ≤ p * b + z :=
  Rat.le_trans (Rat.add_le_add_right.mpr (Rat.mul_le_mul_of_nonneg_left first chance)) (Rat.add_le_add_left.mpr rest)

theorem Pays.expected {cost : Outcome → Nat → Rat → Rat} {assign band price} (h : Pays cost assign band price) :
    Pays (expected cost) (fun x (draws : List (Rat × List Rat)) => draws.map fun d => (d.1, assign x d.2)) band
      (meanPrice price) := by
  intro x draws i v lt
  simp only [_root_.expected, expectation, meanPrice, List.map_map, Function.comp_def, h x _ i v lt]
