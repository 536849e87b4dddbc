import Covers

/-! ## With equal capacities and no room to spare, each block is at most twice as wide as any rival's max cost. -/

theorem Cover.reach {s : Setting} {n k : Nat} {o : Nat → Rat} {C : Rat} :
    ∀ {m a : Nat}, Cover s n o C (List.replicate m k) a → n ≤ a + m * k
  | 0, _, h => by cases h; omega
  | m + 1, _, ⟨_, _, _, _, _, rest⟩ => by have := Cover.reach (m := m) rest; rw [Nat.succ_mul]; omega

theorem Cover.narrow {s : Setting} {n k m a : Nat} {o : Nat → Rat} {C : Rat} (h : Cover s n o C (List.replicate m k) a)
    (full : a + m * k = n) (some : 0 < k) (j : Nat) (lt : j < m) : o (a + j * k + k - 1) ≤ o (a + j * k) + 2 * C := by
  induction m generalizing a j with
  | zero => cases lt
  | succ m ih =>
    obtain ⟨b, z, size, -, near, rest⟩ := h
    have := Cover.reach (m := m) rest
    rw [Nat.succ_mul] at full
    obtain rfl : b = a + k := by omega
    cases j with
    | zero =>
      rw [Nat.zero_mul, Nat.add_zero]
      exact (by clear ih near; grind only : ∀ u v : Rat, z - C ≤ u ∧ v ≤ z + C → v ≤ u + 2 * C) _ _ (near (by omega))
    | succ j =>
      rw [show a + (j + 1) * k = a + k + j * k by rw [Nat.succ_mul]; omega]
      exact ih rest (by omega) j (by omega)

/-- **Max cost of a chain.** It is enough that each facility is near both ends of its block. -/
theorem maxRatio_of_blocks (s : Setting) (m k : Nat) (ratio : Rat) (ys : List Rat → List Rat) (size : s.n = k * m)
    (equal : s.capacities = List.replicate m k) (some : 0 < m ∧ 0 < k)
    (h : ∀ x o C, SortedView s x o → (∀ j, j < m → o (j * k + k - 1) ≤ o (j * k) + 2 * C) →
      ∀ j, j < m → (ys x)[j]! ≤ o (j * k) + ratio * C ∧ o (j * k + k - 1) ≤ (ys x)[j]! + ratio * C) :
    RatioAtMost s (maxCost imposed) (fun x => maxCost imposed x (inBlocks s x (ys x))) ratio := by
  have agents := Nat.mul_pos some.2 some.1
  refine maxRatio_of_covers _ size agents [List.replicate m k] (fun _ h => mem_onlyOrder m k _ (equal ▸ h))
    fun x o C _ view _ cover => ?_
  have narrow := (cover.resolve_right id).narrow (by rw [Nat.zero_add, Nat.mul_comm]) some.2
  simp only [Nat.zero_add] at narrow
  obtain ⟨M, r, lt, worst, paid⟩ := (inBlocks_paysByRank s x rfl (ys := ys x)).worstIn view (fun _ _ => Rat.abs_nonneg) _ size agents
  have near := h x o C view narrow (r / k) (Nat.div_lt_of_lt_mul lt)
  have low := view.up _ _ (Nat.div_mul_le_self r k)
  have high := view.up _ _ (Nat.le_sub_one_of_lt (Nat.lt_div_mul_add (a := r) some.2))
  rw [worst, paid, equal, blockOf_replicate lt]
  exact (by clear h narrow near low high paid worst; grind only [dist, Rat.abs] :
    ∀ a b v y T : Rat, a ≤ v → v ≤ b → y ≤ a + T ∧ b ≤ y + T → dist v y ≤ T) _ _ _ _ _ low high near
