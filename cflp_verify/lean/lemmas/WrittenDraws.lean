import Each
import Lotteries

/-! ## A lottery is allowed if its probabilities are a distribution, and each outcome stays allowed when it is served. -/

def Setting.AllowsEach (s : Setting) (draws : Lottery) : Prop :=
  (draws.map (·.1)).sum = 1 ∧ Each (fun d => 0 ≤ d.1 ∧ s.Allows d.2) draws

theorem Setting.AllowsEach.served {s : Setting} {draws : Lottery} {serve : Outcome → Outcome} (h : s.AllowsEach draws)
    (kept : ∀ o, s.Allows o → s.Allows (serve o)) : s.AllowsLottery (draws.map fun d => (d.1, serve d.2)) := by
  refine ⟨by rw [List.map_map]; exact h.1, List.forall_mem_map.mpr fun d member => ?_⟩
  obtain ⟨chance, allowed⟩ := h.2.all d member
  if zero : d.1 = 0 then exact .inl zero
  else exact .inr ⟨Rat.lt_of_le_of_ne chance (Ne.symm zero), kept _ allowed⟩
