import Free

/-! ## An agent who may choose uses a nearest facility. -/

theorem nearestTo_is_nearest (v : Rat) {ys : List Rat} (some : ys ≠ []) :
    nearestTo v ys ∈ ys ∧ ∀ y ∈ ys, dist v (nearestTo v ys) ≤ dist v y := by
  fun_induction nearestTo v ys with
  | case1 => exact absurd rfl some
  | case2 y => simp
  | case3 y rest more z nearer ih =>
    have le : dist v y ≤ dist v z := nearer.elim Rat.le_of_lt fun tie => tie.1 ▸ Rat.le_refl
    exact ⟨.head _, List.forall_mem_cons.mpr ⟨Rat.le_refl, fun a ha => Rat.le_trans le ((ih more).2 a ha)⟩⟩
  | case4 y rest more z farther ih =>
    exact ⟨.tail _ (ih more).1, List.forall_mem_cons.mpr ⟨Rat.not_lt.mp fun lt => farther (.inl lt), (ih more).2⟩⟩
