import Blocks

/-! ## Where the agents are served, in blocks. -/

/-- The first rank of block `j`. -/
def blockStart (capacities : List Nat) (j : Nat) : Nat := (capacities.take j).sum

theorem blockStart_zero (capacities : List Nat) : blockStart capacities 0 = 0 := rfl

theorem blockStart_cons (c : Nat) (rest : List Nat) (j : Nat) :
    blockStart (c :: rest) (j + 1) = c + blockStart rest j := rfl

theorem blockStart_length (capacities : List Nat) : blockStart capacities capacities.length = capacities.sum := by
  rw [blockStart, List.take_length]

theorem blockStart_mono (capacities : List Nat) {a b : Nat} (h : a ≤ b) :
    blockStart capacities a ≤ blockStart capacities b := by
  obtain ⟨d, rfl⟩ := Nat.exists_eq_add_of_le h
  simp only [blockStart, List.take_add, List.sum_append, Nat.le_add_right]

theorem blockStart_replicate {m k j : Nat} (h : j ≤ m) : blockStart (List.replicate m k) j = j * k := by
  rw [blockStart, List.take_replicate, List.sum_replicate_nat, Nat.min_eq_left h]

/-- A rank for which there is room lies within its block. -/
theorem blockOf_spec {capacities : List Nat} {r : Nat} (h : r < capacities.sum) :
    blockOf capacities r < capacities.length ∧ blockStart capacities (blockOf capacities r) ≤ r ∧
      r < blockStart capacities (blockOf capacities r + 1) := by
  induction capacities generalizing r with
  | nil => cases h
  | cons c rest ih =>
    rw [List.sum_cons] at h
    rw [blockOf]
    split
    · simp only [blockStart_cons, blockStart_zero, List.length_cons]; omega
    · have := @ih (r - c) (by omega)
      simp only [blockStart_cons, List.length_cons]; omega

theorem blockOf_replicate {m k r : Nat} (h : r < k * m) : blockOf (List.replicate m k) r = r / k := by
  obtain ⟨lt, low, high⟩ := @blockOf_spec (List.replicate m k) r (by rwa [List.sum_replicate_nat, Nat.mul_comm])
  rw [List.length_replicate] at lt
  rw [blockStart_replicate (by omega)] at low high
  exact (Nat.div_eq_of_lt_le low high).symm

/-- An agent is served by the facility of its rank's block. -/
theorem inBlocks_servedAt (s : Setting) {x : List Rat} (locations : List Rat) {i : Nat} (h : i < x.length) :
    (inBlocks s x locations).servedAt i = locations[blockOf s.capacities (rank x i)]! := by
  simp [Outcome.servedAt, inBlocks, h]
