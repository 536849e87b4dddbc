import AgentRanks
import Ascents
import BlockBands
import Borders
import Layout

/-! ## Blocks serve each agent from a nearest facility if they do so at each border. -/

/-- The facilities `y` and `z` ascend. Rank `r - 1` likes `y` no less and, if there is a rank `r`, it likes `z` no less. -/
def Parts (n : Nat) (x : Nat → Rat) (r : Nat) (y z : Rat) : Prop :=
  y ≤ z ∧ dist (x (min r n - 1)) y ≤ dist (x (min r n - 1)) z ∧ (r < n → dist (x r) z ≤ dist (x r) y)

theorem servesNearest_inBlocks {s : Setting} {m b} {x locations : List Rat} (agents : x.length = s.n)
    (bands : Bands s.n m b (blockOf s.capacities)) (length : locations.length = m)
    (parts : ∀ j, j < m - 1 → Parts s.n (sorted x) (b (j + 1)) locations[j]! locations[j + 1]!) :
    (inBlocks s x locations).ServesNearest x := by
  intro i hi y (member : y ∈ locations)
  obtain ⟨l, hl, rfl⟩ := List.getElem_of_mem member
  have hr := rank_lt hi
  obtain ⟨lt, low, high⟩ := bands.covers (rank x i) (by omega)
  rw [inBlocks_servedAt s _ hi, ← sorted_rank hi, ← getElem!_pos locations l hl]
  generalize rank x i = r at *
  generalize blockOf s.capacities r = p at *
  rcases Nat.le_total p l with le | le
  · refine le_of_steps (y := (dist (sorted x r) locations[·]!)) (fun j _ _ => ?_) le
    have := bands.mono (p + 1) (j + 1) (by omega) (by omega)
    obtain ⟨up, left, -⟩ := parts j (by omega)
    exact prefers_left left up (sorted_le_sorted (by omega) (by omega))
  · refine Rat.neg_le_neg_iff.mp <| le_of_steps (y := (-dist (sorted x r) locations[·]!)) (fun j _ _ => ?_) le
    have := bands.mono (j + 1) p (by omega) (by omega)
    obtain ⟨up, -, right⟩ := parts j (by omega)
    exact Rat.neg_le_neg (prefers_right (right (by omega)) up (sorted_le_sorted (by omega) hr))
