import Each
import OutwardAt

/-! ## What holds of each step of a chain holds of all its neighbouring facilities. -/

/-- `p` holds between any two neighbours, and is told the rank at which the right one's block starts.
There are `count` seeds. A step may be taken from any location `y`. -/
structure Linked (m k first count : Nat) (seeds : List Rat) (right left : Nat → Rat → Rat)
    (p : Nat → Rat → Rat → Prop) : Prop where
  seeds : Each (fun i => p (k * first + (i + 1) * k) seeds[i]! seeds[i + 1]!) (List.range (count - 1))
  right : ∀ j y, first + count ≤ j → j < m → k * first + count * k ≤ j * k → k + j * k ≤ k * m → p (j * k) y (right j y)
  left : ∀ j y, j < first → k + j * k ≤ k * first → p (k + j * k) (left j y) y

/-- The seeds exist, and fit among the facilities. -/
structure Seeded (m first count : Nat) : Prop where
  some : 0 < count
  fits : first + count ≤ m

section
variable {m k first count : Nat}

theorem seed_rank (i : Nat) : (first + i) * k = k * first + i * k := by
  rw [Nat.add_mul, Nat.mul_comm]

theorem beyond_seeds (k : Nat) {j : Nat} (le : first + count ≤ j) : k * first + count * k ≤ j * k :=
  seed_rank count ▸ Nat.mul_le_mul_right k le

theorem Seeded.room (k : Nat) (h : Seeded m first count) : k * first + count * k ≤ k * m :=
  Nat.mul_comm m k ▸ beyond_seeds k h.fits

theorem block_before {j l : Nat} (k : Nat) (lt : j < l) : k + j * k ≤ k * l := by
  rw [Nat.add_comm, ← Nat.succ_mul, Nat.mul_comm]; exact Nat.mul_le_mul_left k lt

theorem Linked.all {seeds right left p} (h : Linked m k first count seeds right left p)
    (seeded : Seeded m first count) (length : seeds.length = count) (j : Nat) (lt : j < m - 1) :
    p ((j + 1) * k) (outward m first seeds right left)[j]! (outward m first seeds right left)[j + 1]! := by
  subst length
  rw [outward_get (by omega), outward_get (by omega)]
  if before : j < first then
    rw [outwardAt_left before, Nat.succ_mul, Nat.add_comm (j * k)]
    exact h.left j _ before (block_before k before)
  else if after : first + seeds.length ≤ j + 1 then
    rw [outwardAt_right seeded.some after]
    exact h.right _ _ after (by omega) (beyond_seeds k after) (block_before k (by omega))
  else
    obtain ⟨i, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt before)
    rw [Nat.add_assoc, outwardAt_seed (by omega), outwardAt_seed (by omega), seed_rank]
    exact h.seeds.below i (by omega)

end
