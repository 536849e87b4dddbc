import Lotteries
import Placed

/-! ## A lottery is allowed if its probabilities are a distribution, and each of its draws is. -/

def Setting.PlacesEach (s : Setting) (draws : List (Rat × List Rat)) : Prop :=
  (draws.map (·.1)).sum = 1 ∧ Each (fun d => 0 ≤ d.1 ∧ s.Places d.2) draws

theorem lottery_allowed {s : Setting} {assign : List Rat → Outcome} {draws : List (Rat × List Rat)}
    (allowed : ∀ locations, s.Places locations → s.Allows (assign locations)) (h : s.PlacesEach draws) :
    s.AllowsLottery (draws.map fun d => (d.1, assign d.2)) := by
  refine ⟨by rw [List.map_map]; exact h.1, List.forall_mem_map.mpr fun d member => ?_⟩
  obtain ⟨chance, placed⟩ := h.2.all d member
  if zero : d.1 = 0 then exact .inl zero
  else exact .inr ⟨Rat.lt_of_le_of_ne chance (Ne.symm zero), allowed _ placed⟩
