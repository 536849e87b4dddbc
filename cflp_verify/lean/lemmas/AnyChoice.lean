import AnyOutcome
import FreeChoice

/-! ## What is known of the nearest facility in any allowed outcome, as linear facts. -/

theorem nearest_some {s : Setting} {o : Outcome} (h : s.Allows o) (v : Rat) (some : 0 < s.capacities.length) :
    someBelow (fun j => nearestTo v o.locations = o.locations[j]!) s.capacities.length := by
  obtain ⟨j, hj, e⟩ := List.getElem_of_mem (nearestTo_is_nearest v (List.ne_nil_of_length_pos (h.1 ▸ some))).1
  exact someBelow_of (h.1 ▸ hj) (by rw [getElem!_pos _ j hj, e])

theorem nearest_within {s : Setting} {o : Outcome} (h : s.Allows o) (v : Rat) (j : Nat)
    (hj : j < s.capacities.length) : dist v (nearestTo v o.locations) ≤ dist v o.locations[j]! := by
  rw [getElem!_pos _ j (h.1 ▸ hj)]
  exact (nearestTo_is_nearest v (List.ne_nil_of_length_pos (by omega))).2 _ (List.getElem_mem _)
