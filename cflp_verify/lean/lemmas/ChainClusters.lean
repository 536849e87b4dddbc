import Clusters

/-! ## Runs of facilities that stand together serve runs of ranks. -/

theorem Level.ofEqualBlocks {ys : List Rat} {low high a b : Nat} {v : Rat} (h : Level (ys[·]!) low high v) (m k : Nat)
    (inside : k * low ≤ a ∧ b ≤ k * high ∧ high ≤ m) : Level (ys[blockOf (List.replicate m k) ·]!) a b v := by
  intro r _ _
  have := Nat.mul_le_mul_left k inside.2.2
  have lt : r < k * high := by omega
  simp only [blockOf_replicate (show r < k * m by omega)]
  exact h _ ((Nat.le_div_iff_mul_le (Nat.pos_of_lt_mul_right lt)).mpr (by rw [Nat.mul_comm]; omega))
    (Nat.div_lt_of_lt_mul lt)

theorem Level.ofEntries (m : Nat) (place : Nat → Rat) {low high : Nat} {v : Rat} (fits : high ≤ m)
    (h : Level place low high v) : Level (((List.range m).map place)[·]!) low high v :=
  fun j above below => by simpa [show j < m by omega] using h j above below

theorem equalBlocks_allowed (s : Setting) {x : List Rat} (m k : Nat) (place : Nat → Rat) (agents : x.length = s.n)
    (size : s.n = k * m) (equal : s.capacities = List.replicate m k) (anywhere : s.sites = none) :
    s.Allows (inBlocks s x ((List.range m).map place)) :=
  inBlocks_allowed agents (by simp [size, equal, Nat.mul_comm]) (by simp [equal]) (by simp [anywhere])
