import Layout
import LeastDist

/-! ## Agents who choose freely are served by a nearest facility. -/

theorem servesNearest_freely (x locations : List Rat) : (freely x locations).ServesNearest x := by
  intro i hi y (member : y ∈ locations)
  rw [freely_servedAt hi (List.ne_nil_of_mem member), dist_nearestTo]
  exact leastDist_le member
