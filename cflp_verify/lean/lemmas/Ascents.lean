/-! ## Locations ascend if each is at most the next. -/

theorem le_of_steps {y : Nat → Rat} {low high : Nat} (step : ∀ j, low ≤ j → j < high → y j ≤ y (j + 1))
    (le : low ≤ high) : y low ≤ y high := by
  induction le with
  | refl => exact Rat.le_refl
  | step le ih => exact Rat.le_trans (ih fun j h _ => step j h (by omega)) (step _ le (Nat.lt_add_one _))

theorem pairwise_of_steps {l : List Rat} {m : Nat} (length : l.length = m) (step : ∀ j, j < m - 1 → l[j]! ≤ l[j + 1]!) :
    l.Pairwise (· ≤ ·) :=
  List.pairwise_iff_getElem.mpr fun i j hi hj lt => by
    simpa only [getElem!_pos l i hi, getElem!_pos l j hj] using
      le_of_steps (y := (l[·]!)) (fun j _ _ => step j (by omega)) (Nat.le_of_lt lt)
