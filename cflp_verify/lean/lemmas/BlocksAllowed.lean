import AgentRanks
import BlockOf

/-! ## Blocks exceed no capacity. -/

theorem count_blockOf (capacities : List Nat) (n : Nat) {j : Nat} (h : j < capacities.length) :
    ((List.range n).map (blockOf capacities)).count j ≤ capacities[j]! := by
  induction capacities generalizing n j with
  | nil => cases h
  | cons c rest ih =>
    have grown := (List.range_sublist.mpr (Nat.le_add_left n c)).map (blockOf (c :: rest))
    refine Nat.le_trans (grown.count_le j) ?_
    have first : (List.range c).map (blockOf (c :: rest)) = List.replicate c 0 :=
      List.eq_replicate_iff.mpr (by simp +contextual [blockOf])
    have later : blockOf (c :: rest) ∘ (c + ·) = (· + 1) ∘ blockOf rest := by
      funext r; simp [blockOf]
    rw [List.range_add, List.map_append, List.map_map, first, later, List.count_append, List.count_replicate]
    cases j with
    | zero => rw [List.count_eq_zero.mpr (by simp)]; simp
    | succ j => simpa [List.count, List.countP_map, Function.comp_def] using ih n (Nat.lt_of_succ_lt_succ h)

/-- With room for all, blocks are an allowed outcome, if the locations are as many as the facilities and on sites. -/
theorem inBlocks_allowed {s : Setting} {x locations : List Rat} (agents : x.length = s.n)
    (room : s.n ≤ s.capacities.sum) (placed : locations.length = s.capacities.length)
    (onSites : ∀ sites ∈ s.sites, ∀ y ∈ locations, y ∈ sites) : s.Allows (inBlocks s x locations) := by
  refine ⟨placed, by simp [inBlocks, agents], fun j member => ?_, fun j lt => ?_, onSites⟩
  · obtain ⟨i, hi, rfl⟩ := List.mem_map.mp member
    have := rank_lt (List.mem_range.mp hi)
    exact (blockOf_spec (by omega)).1
  · have same := ((ranks_perm x).map (blockOf s.capacities)).count_eq j
    rw [List.map_map] at same
    exact Nat.le_trans (Nat.le_of_eq same) (count_blockOf _ _ lt)
