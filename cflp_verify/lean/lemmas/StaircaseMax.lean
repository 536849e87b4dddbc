import Clusters
import WorstOff

/-- The max cost of a staircase is its highest step that has an agent. -/
theorem PaysByRank.maxCost_eq {cost : Outcome → Nat → Rat → Rat} {x : List Rat} {out : Outcome} {f : Nat → Rat → Rat}
    (pays : PaysByRank cost x out f) {n a b : Nat} {top : Rat} (agents : x.length = n) (ends : List Nat) (values : List Rat)
    (stairs : Staircase (fun r => f r (sorted x r)) n 0 ends values)
    (highest : Level (fun r => f r (sorted x r)) a b top) (used : a < b ∧ a < n) (most : 0 ≤ top ∧ ∀ v ∈ values, v ≤ top) :
    maxCost cost x out = top := by
  refine Rat.le_antisymm (pays.maxCost_le most.1 fun r lt => ?_)
    (highest a (Nat.le_refl a) used.1 ▸ pays.le_maxCost (by omega))
  have low := Nat.zero_le r
  replace most := most.2
  generalize 0 = start at stairs low
  fun_induction Staircase (fun r => f r (sorted x r)) n start ends values with
  | case1 start stop ends v values ih =>
    rw [List.forall_mem_cons] at most
    if h : r < stop then exact (congrArg (· ≤ top) (stairs.2.1 r low h)).mpr most.1
    else exact ih most.2 stairs.2.2 (by omega)
  | case2 => omega
