import Ranks

/-! ## Each rank belongs to exactly one agent, and holds that agent's report. -/

theorem rank_between {x : List Rat} {i : Nat} (h : i < x.length) :
    x.countP (· < x[i]!) ≤ rank x i ∧ rank x i < x.countP (· ≤ x[i]!) := by
  have split : x = x.take i ++ x[i]! :: x.drop (i + 1) := by simp [h]
  unfold rank
  generalize x[i]! = v, x.take i = before, x.drop (i + 1) = after at *
  have : before.countP (· < v) ≤ before.countP (· ≤ v) := List.countP_mono_left (by grind)
  have : after.countP (· < v) ≤ after.countP (· ≤ v) := List.countP_mono_left (by grind)
  simp [split, List.countP_append, Rat.lt_irrefl]
  omega

theorem rank_lt {x : List Rat} {i : Nat} (h : i < x.length) : rank x i < x.length :=
  Nat.lt_of_lt_of_le (rank_between h).2 List.countP_le_length

theorem sorted_rank {x : List Rat} {i : Nat} (h : i < x.length) : sorted x (rank x i) = x[i]! := by
  have below := (sorted_iff (leftward_le x[i]!) (rank_lt h)).mpr (rank_between h).2
  have above := mt (sorted_iff (leftward_lt x[i]!) (rank_lt h)).mp (Nat.not_lt.mpr (rank_between h).1)
  simp only [decide_eq_true_eq] at below above
  exact Rat.le_antisymm below (Rat.not_lt.mp above)

theorem rank_cons_zero (v : Rat) (x : List Rat) : rank (v :: x) 0 = x.countP (· < v) := by
  simp [rank]

theorem rank_cons_succ (v : Rat) {x : List Rat} {i : Nat} (h : i < x.length) :
    rank (v :: x) (i + 1) = if rank x i < x.countP (· < v) then rank x i else rank x i + 1 := by
  have := sorted_iff (leftward_lt v) (rank_lt h)
  rw [sorted_rank h, decide_eq_true_eq] at this
  have step : rank (v :: x) (i + 1) = rank x i + if v ≤ x[i]! then 1 else 0 := by
    simp only [rank, List.take_succ_cons, List.drop_succ_cons, List.getElem!_cons_succ, List.countP_cons,
      decide_eq_true_eq]
    omega
  grind only

theorem rank_injective {x : List Rat} {i j : Nat} (hi : i < x.length) (hj : j < x.length)
    (same : rank x i = rank x j) : i = j := by
  induction x generalizing i j with
  | nil => cases hi
  | cons v x ih =>
    rw [List.length_cons] at hi hj
    cases i <;> cases j <;> simp (disch := omega) only [rank_cons_zero, rank_cons_succ] at same
    case zero.zero => rfl
    case succ.succ i j => rw [@ih i j (by omega) (by omega) (by grind only)]
    all_goals grind only

theorem exists_agent {x : List Rat} {r : Nat} (h : r < x.length) : ∃ i, i < x.length ∧ rank x i = r := by
  induction x generalizing r with
  | nil => cases h
  | cons v x ih =>
    rw [List.length_cons] at h ⊢
    have : x.countP (· < v) ≤ x.length := List.countP_le_length
    if same : r = x.countP (· < v) then exact ⟨0, by omega, by rw [rank_cons_zero, same]⟩ else
    obtain ⟨i, hi, e⟩ := @ih (if r < x.countP (· < v) then r else r - 1) (by grind only)
    exact ⟨i + 1, by omega, by rw [rank_cons_succ v hi]; grind only⟩

theorem ranks_perm (x : List Rat) : ((List.range x.length).map (rank x)).Perm (List.range x.length) := by
  have distinct : ((List.range x.length).map (rank x)).Nodup :=
    List.pairwise_map.mpr <| List.nodup_range.imp_of_mem fun hi hj ne =>
      mt (rank_injective (List.mem_range.mp hi) (List.mem_range.mp hj)) ne
  refine List.perm_iff_count.mpr fun r => ?_
  have same : r ∈ (List.range x.length).map (rank x) ↔ r ∈ List.range x.length := by
    simp only [List.mem_map, List.mem_range]
    exact ⟨fun ⟨_, hi, e⟩ => e ▸ rank_lt hi, exists_agent⟩
  simp only [distinct.count, List.nodup_range.count, same]

/-- Going through the agents is going through the ranks, in another order. -/
theorem by_rank_perm {α : Type} (x : List Rat) (f : Nat → Rat → α) :
    ((List.range x.length).map fun i => f (rank x i) x[i]!).Perm
      ((List.range x.length).map fun r => f r (sorted x r)) := by
  have := (ranks_perm x).map fun r => f r (sorted x r)
  rwa [List.map_map, List.map_congr_left (g := fun i => f (rank x i) x[i]!)
    fun i hi => by simp only [Function.comp, sorted_rank (List.mem_range.mp hi)]] at this
