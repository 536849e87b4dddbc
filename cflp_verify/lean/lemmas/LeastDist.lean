import Free

/-! ## Agents who choose freely pay the least distance to a facility. -/

/-- The least distance from `v` to a location. On a list that is written out, it unfolds to minima. -/
def leastDist (v : Rat) : List Rat → Rat
  | [] => dist v 0
  | [y] => dist v y
  | y :: rest => min (dist v y) (leastDist v rest)

theorem dist_nearestTo (v : Rat) : ∀ l : List Rat, dist v (nearestTo v l) = leastDist v l
  | [] | [_] => rfl
  | y :: z :: rest => by
    simp only [nearestTo, leastDist, ← dist_nearestTo v (z :: rest)]
    grind only [Rat.min_def]

theorem leastDist_le {v y : Rat} : ∀ {l : List Rat}, y ∈ l → leastDist v l ≤ dist v y
  | [_], h => by rw [List.mem_singleton.mp h]; exact Rat.le_refl
  | a :: b :: rest, h => by
    have := (List.mem_cons.mp h).imp_right (leastDist_le (v := v) (l := b :: rest))
    simp only [leastDist]
    grind only [Rat.min_def]

theorem nearestTo_mem (v : Rat) : ∀ {l : List Rat}, l ≠ [] → nearestTo v l ∈ l
  | [_], _ => .head _
  | y :: z :: rest, _ => by
    simp only [nearestTo]
    split
    · exact .head _
    · exact .tail _ (nearestTo_mem v (List.cons_ne_nil z rest))

theorem freely_servedAt {x locations : List Rat} {i : Nat} (h : i < x.length) (some : locations ≠ []) :
    (freely x locations).servedAt i = nearestTo x[i]! locations := by
  have := List.idxOf_lt_length_of_mem (nearestTo_mem x[i] some)
  simp [Outcome.servedAt, freely, h, this]

/-- If each facility has room for all, any free choice is an allowed outcome. -/
theorem freely_allowed {s : Setting} {x locations : List Rat} (agents : x.length = s.n)
    (room : s.capacities = List.replicate (s.capacities.length - 1 + 1) s.n)
    (placed : locations.length = s.capacities.length)
    (onSites : ∀ sites ∈ s.sites, ∀ y ∈ locations, y ∈ sites) : s.Allows (freely x locations) := by
  have some : locations ≠ [] := List.ne_nil_of_length_pos (by rw [placed, room]; simp)
  have served : (freely x locations).assignment.length = s.n := by simp [freely, agents]
  refine ⟨placed, served, List.forall_mem_map.mpr fun v _ => ?_, fun j lt => ?_, onSites⟩
  · exact placed ▸ List.idxOf_lt_length_of_mem (nearestTo_mem v some)
  · rw [getElem!_pos _ j lt, (List.eq_replicate_iff.mp room).2 _ (List.getElem_mem lt), ← served]
    exact List.count_le_length
