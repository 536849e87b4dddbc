import Outward

/-! ## The locations of a chain, one at a time. -/

section
variable {m first j : Nat} {seeds : List Rat} {right left : Nat → Rat → Rat}

theorem outward_length : (outward m first seeds right left).length = m := by
  simp [outward]

theorem outward_get (h : j < m) : (outward m first seeds right left)[j]! = outwardAt first seeds right left j := by
  simp [outward, h]

theorem outwardAt_seed (h : j < seeds.length) : outwardAt first seeds right left (first + j) = seeds[j]! := by
  rw [outwardAt, if_neg (by omega), if_neg (by omega), Nat.add_sub_cancel_left]

theorem outwardAt_right (seeded : 0 < seeds.length) (h : first + seeds.length ≤ j + 1) :
    outwardAt first seeds right left (j + 1) = right (j + 1) (outwardAt first seeds right left j) := by
  rw [outwardAt, if_neg (by omega), if_pos (by omega)]; rfl

theorem outwardAt_left (h : j < first) :
    outwardAt first seeds right left j = left j (outwardAt first seeds right left (j + 1)) := by
  rw [outwardAt, if_pos h]

/-- A facility depends only on the seeds, and on the steps from them to it. -/
theorem outwardAt_congr {right' left' : Nat → Rat → Rat} (seeded : 0 < seeds.length) (j : Nat)
    (rights : ∀ l, first + seeds.length ≤ l → l ≤ j → right l = right' l)
    (lefts : ∀ l, j ≤ l → l < first → left l = left' l) :
    outwardAt first seeds right left j = outwardAt first seeds right' left' j := by
  rw [outwardAt.eq_1 first seeds right, outwardAt.eq_1 first seeds right']
  split
  next h =>
    rw [lefts j (Nat.le_refl j) h,
      outwardAt_congr (right' := right') (left' := left') seeded (j + 1)
        (fun l _ _ => by omega) fun l _ => lefts l (by omega)]
  split
  next h =>
    rw [rights j h.2 (Nat.le_refl j),
      outwardAt_congr (right' := right') (left' := left') seeded (j - 1)
        (fun l low _ => rights l low (by omega)) fun l _ _ => by omega]
  rfl
termination_by (j - first) + (first - j)

end
