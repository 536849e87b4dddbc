import AgentRanks
import ByRank
import Placed

/-! ## An assignment that is written out is allowed if it passes a count. -/

abbrev Fits (n : Nat) (capacities assignment : List Nat) : Prop :=
  assignment.length = n ∧ (∀ j ∈ assignment, j < capacities.length) ∧
  ∀ j < capacities.length, assignment.count j ≤ capacities[j]!

theorem Fits.allowed {s : Setting} {ys : List Rat} {assignment : List Nat} (placed : s.Places ys)
    (h : Fits s.n s.capacities assignment) : s.Allows ⟨ys, assignment⟩ :=
  ⟨placed.1, h.1, h.2.1, h.2.2, placed.2⟩

theorem allowed_inAgentOrder {s : Setting} {x : List Rat} {o : Outcome} (agents : x.length = s.n) (h : s.Allows o) :
    s.Allows (inAgentOrder x o) := by
  have perm : (inAgentOrder x o).assignment.Perm o.assignment := by
    have := (ranks_perm x).map (o.assignment[·]!)
    rw [List.map_map] at this
    exact this.trans (.of_eq (List.ext_getElem (by simp [agents, h.2.1]) fun i _ lt => by simp [lt]))
  exact ⟨h.1, perm.length_eq.trans h.2.1, fun j mem => h.2.2.1 j (perm.mem_iff.mp mem),
    fun j lt => perm.count_eq j ▸ h.2.2.2.1 j lt, h.2.2.2.2⟩
