import FreeCosts
import Ratios
import WorstOff

/-- Where each facility has room for all, a rival whose agents choose freely is one that assigns them so. -/
theorem maxRatio_chosen {s : Setting} {paid : List Rat → Rat} {ratio : Rat}
    (room : s.capacities = List.replicate (s.capacities.length - 1 + 1) s.n)
    (h : RatioAtMost s (maxCost imposed) paid ratio) : RatioAtMost s (maxCost chosen) paid ratio := by
  intro x rival valid allowed
  have some : rival.locations ≠ [] := List.ne_nil_of_length_pos (by rw [allowed.1, room]; simp)
  have same : maxCost imposed x (freely x rival.locations) = maxCost chosen x rival :=
    congrArg (List.foldr max 0) <| List.map_congr_left fun i h =>
      congrArg (dist _) (freely_servedAt (List.mem_range.mp h) some)
  exact same ▸ h x _ valid (freely_allowed valid.1 room allowed.1 allowed.2.2.2.2)
