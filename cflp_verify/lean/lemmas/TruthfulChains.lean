import Links
import Neighbours

/-! ## Truthfulness for every number of facilities: a step sees its inner neighbour as a free variable. -/

/-- `f` reads only the ranks from `low` up to, but not including, `high`. -/
def Sees {α : Type} (low high : Nat) (f : (Nat → Rat) → α) : Prop :=
  ∀ x z, (∀ r, low ≤ r → r < high → x r = z r) → f x = f z

/-- **Chains.** No lie pays within any block, if none does at the seeds, or after one step to either side. -/
theorem honest_chain {s : Setting} {m k first count : Nat} (seeded : Seeded m first count)
    (agents : s.n = k * m)
    (seeds : (Nat → Rat) → List Rat) (right left : (Nat → Rat) → Nat → Rat → Rat)
    (length : ∀ x, (seeds x).length = count)
    (seesSeeds : Sees (k * first) (k * first + count * k) seeds)
    (seesRight : ∀ j y, first + count ≤ j → j < m → k * first + count * k ≤ j * k → k + j * k ≤ k * m →
      Sees 0 (k + j * k) (right · j y))
    (seesLeft : ∀ j y, j < first → k + j * k ≤ k * first → Sees (j * k) (k * m) (left · j y))
    (inSeeds : Each (fun i => s.Honest (k * first + i * k) (k * first + (i + 1) * k) fun x => (seeds x)[i]!) (List.range count))
    (inRight : ∀ j y, first + count ≤ j → j < m → k * first + count * k ≤ j * k → k + j * k ≤ k * m →
      s.Honest (j * k) (k + j * k) (right · j y))
    (inLeft : ∀ j y, j < first → k + j * k ≤ k * first → s.Honest (j * k) (k + j * k) (left · j y)) :
    ∀ j, j < m → j * k < s.n →
      s.Honest (j * k) ((j + 1) * k) fun x => (outward m first (seeds x) (right x) (left x))[j]! := by
  intro j lt _ o x z v w others truth lied v₁ v₂ w₁ w₂
  dsimp only
  have some (x) : 0 < (seeds x).length := length x ▸ seeded.some
  have room := seeded.room k
  have fits := seeded.fits
  have inside := block_before k lt
  have next : (j + 1) * k = k + j * k := by rw [Nat.succ_mul, Nat.add_comm]
  -- The liar moves only the ranks of its own block.
  have same (r) (hr : r < k * m) (outside : r < j * k ∨ (j + 1) * k ≤ r) : x r = z r := by
    have hr := agents ▸ hr
    rcases outside with h | h
    · rw [truth.before others.up v₁ r h hr, lied.before others.up w₁ r h hr]
    · rw [truth.after others.up v₂ r h hr, lied.after others.up w₂ r h hr]
  rw [outward_get lt, outward_get lt]
  if before : j < first then
    have far := block_before k before
    have fixed : outwardAt first (seeds x) (right x) (left x) (j + 1) = _ :=
      outwardAt_congr (right' := right z) (left' := left z) (some x) _ (fun l _ _ => by have := some x; omega)
        fun l low high => funext fun y => seesLeft l y high (block_before k high) x z
          fun r le hr => same r hr (.inr (Nat.le_trans (Nat.mul_le_mul_right k low) le))
    rw [outwardAt_left before, outwardAt_left before, fixed, seesSeeds x z fun r _ _ => same r (by omega) (by omega)]
    exact inLeft j _ before far o x z v w others truth lied v₁ (next ▸ v₂) w₁ (next ▸ w₂)
  else if after : first + count ≤ j then
    have far := beyond_seeds k after
    obtain ⟨i, rfl⟩ : ∃ i, j = i + 1 := ⟨j - 1, by have := seeded.some; omega⟩
    have fixed : outwardAt first (seeds x) (right x) (left x) i = _ :=
      outwardAt_congr (right' := right z) (left' := left z) (some x) _
        (fun l low high => funext fun y =>
          have low := length x ▸ low
          have := Nat.mul_comm k _ ▸ block_before k (Nat.lt_add_one_of_le high)
          seesRight l y low (by omega) (beyond_seeds k low) (by omega) x z fun r _ _ => same r (by omega) (by omega))
        fun l _ _ => by have := seeded.some; omega
    rw [outwardAt_right (some x) (length x ▸ after), outwardAt_right (some z) (length z ▸ after), fixed,
      seesSeeds x z fun r _ _ => same r (by omega) (by omega)]
    exact inRight _ _ after lt far inside o x z v w others truth lied v₁ (next ▸ v₂) w₁ (next ▸ w₂)
  else
    obtain ⟨i, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt before)
    rw [outwardAt_seed (by rw [length]; omega), outwardAt_seed (by rw [length]; omega)]
    rw [seed_rank] at v₁ w₁
    rw [Nat.add_assoc, seed_rank] at v₂ w₂
    exact inSeeds.below i (by omega) o x z v w others truth lied v₁ v₂ w₁ w₂
