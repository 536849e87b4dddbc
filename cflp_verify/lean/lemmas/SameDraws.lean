import SameChances
import SameFacilities

/-! ## Lotteries that differ only in who is served where build the same facilities. -/

theorem sameChances_of_draws {s : Setting} {assign : List Rat → List Rat → Outcome}
    (keeps : ∀ x locations, (assign x locations).locations = locations) (x y : List Rat) (draws : List (Rat × List Rat)) :
    SameChances s.SameFacilities (draws.map fun d => (d.1, assign x d.2)) (draws.map fun d => (d.1, assign y d.2)) := by
  intro d _
  simp only [expectation, List.map_map, Function.comp_def, Setting.SameFacilities, keeps]
