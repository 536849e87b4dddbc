import Contiguous
import LeastDist

/-! ## The social cost where agents choose freely. -/

theorem paysLeast_freely (x locations : List Rat) : PaysLeast chosen x (freely x locations) locations :=
  fun _ _ _ member => by rw [chosen, dist_nearestTo]; exact leastDist_le member

/-- A rival's agents choose as if they were assigned, and each facility had room for all. -/
theorem runsSuffice_chosen (s : Setting) (others : Nat) (count : s.capacities.length = others + 1) :
    RunsSuffice s (List.replicate (others + 1) s.n) chosen := by
  intro x rival agents allowed
  have placed := allowed.1.trans count
  have := runsSuffice_imposed { s with capacities := List.replicate (others + 1) s.n } x (freely x rival.locations)
    agents (freely_allowed agents (by simp) (by simpa using placed) allowed.2.2.2.2)
  rwa [socialCost, List.map_congr_left (g := fun i => chosen rival i x[i]!) fun i hi => by
    rw [imposed, freely_servedAt (List.mem_range.mp hi) (List.ne_nil_of_length_eq_add_one placed)]; rfl] at this
