import LeastDist
import NearestService
import RankCosts

/-- Where the nearest rule is feasible, each agent pays its least distance to a facility. -/
theorem toNearest_paysByRank {s : Setting} {x ys zs : List Rat} (allowed : s.Allows (toNearest s x ys)) (same : ys = zs) :
    PaysByRank imposed x (toNearest s x ys) fun _ v => leastDist v zs := fun i h => by
  subst same
  obtain ⟨member, least⟩ := toNearest_serves allowed h
  refine Rat.le_antisymm ?_ (leastDist_le member)
  show _ ≤ leastDist _ ys
  rw [← dist_nearestTo]
  exact least _ (nearestTo_mem _ (List.ne_nil_of_mem member))
