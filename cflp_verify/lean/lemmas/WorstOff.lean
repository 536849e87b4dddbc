import MaxCost
import RankCosts

/-! ## The max cost is what one agent pays, and no agent pays more. -/

section
variable {cost : Outcome → Nat → Rat → Rat} {x : List Rat} {out : Outcome} {f : Nat → Rat → Rat}

theorem maxCost_le_iff {c : Rat} : maxCost cost x out ≤ c ↔ 0 ≤ c ∧ ∀ i, i < x.length → cost out i x[i]! ≤ c := by
  simp only [maxCost, ← List.mem_range]
  induction List.range x.length with
  | nil => simp
  | cons i l ih =>
    simp only [List.map_cons, List.foldr_cons, List.forall_mem_cons]
    have (a b : Rat) : max a b ≤ c ↔ a ≤ c ∧ b ≤ c := by grind only [Rat.max_def]
    rw [this, ih, and_left_comm]

theorem PaysByRank.le_maxCost (pays : PaysByRank cost x out f) {r : Nat} (h : r < x.length) :
    f r (sorted x r) ≤ maxCost cost x out := by
  obtain ⟨i, hi, rfl⟩ := exists_agent h
  rw [sorted_rank hi, ← pays i hi]
  exact (maxCost_le_iff.mp Rat.le_refl).2 i hi

theorem PaysByRank.maxCost_le (pays : PaysByRank cost x out f) {c : Rat} (nonneg : 0 ≤ c)
    (h : ∀ r, r < x.length → f r (sorted x r) ≤ c) : maxCost cost x out ≤ c :=
  maxCost_le_iff.mpr ⟨nonneg, fun i hi => by simpa only [pays i hi, sorted_rank hi] using h _ (rank_lt hi)⟩

theorem exists_worst_rank (g : Nat → Rat) : ∀ n, 0 < n → ∃ r, r < n ∧ ∀ t, t < n → g t ≤ g r
  | 1, _ => ⟨0, by omega, fun t _ => by rw [show t = 0 by omega]; exact Rat.le_refl⟩
  | n + 2, _ => by
    obtain ⟨r, lt, most⟩ := exists_worst_rank g (n + 1) (by omega)
    simp only [Nat.forall_lt_succ_right (n := n + 1)]
    rcases Rat.le_total (a := g (n + 1)) (b := g r) with le | le
    · exact ⟨r, by omega, most, le⟩
    · exact ⟨n + 1, by omega, fun t h => Rat.le_trans (most t h) le, Rat.le_refl⟩

theorem PaysByRank.worst (pays : PaysByRank cost x out f) (nonneg : ∀ i v, 0 ≤ cost out i v) (some : 0 < x.length) :
    ∃ r, r < x.length ∧ maxCost cost x out = f r (sorted x r) := by
  obtain ⟨r, lt, most⟩ := exists_worst_rank (fun r => f r (sorted x r)) _ some
  refine ⟨r, lt, Rat.le_antisymm (pays.maxCost_le ?_ most) (pays.le_maxCost lt)⟩
  obtain ⟨i, hi, rfl⟩ := exists_agent lt
  rw [sorted_rank hi, ← pays i hi]
  exact nonneg ..

end
