import OutwardAt

/-- **Invariants.** What holds of the seeds, and is kept by each step, holds of every facility. -/
theorem outward_holds {m first : Nat} (seeds : List Rat) (right left : Nat → Rat → Rat) (I : Nat → Rat → Prop)
    (seeded : 0 < seeds.length) (fits : first < m) (seed : ∀ i, i < seeds.length → I (first + i) seeds[i]!)
    (rights : ∀ j y, first + seeds.length ≤ j → j < m → I (j - 1) y → I j (right j y))
    (lefts : ∀ j y, j < first → I (j + 1) y → I j (left j y)) (j : Nat) (lt : j < m) :
    I j (outward m first seeds right left)[j]! := by
  rw [outward_get lt]
  fun_induction outwardAt first seeds right left j with
  | case1 j h ih => exact lefts j _ h (ih (by omega))
  | case2 j _ h ih => exact rights j _ h.2 lt (ih (by omega))
  | case3 j _ _ => simpa only [show first + (j - first) = j by omega] using seed (j - first) (by omega)
