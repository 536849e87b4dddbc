import AgentRanks
import Anonymity

/-! ## A function of the sorted reports is anonymous if what an agent pays depends only on its report. -/

theorem sorted_of_perm {x y : List Rat} (h : x.Perm y) : sorted x = sorted y := by
  funext r
  rw [sorted, sorted, ((sort_perm x).trans (h.trans (sort_perm y).symm)).eq_of_pairwise
    (fun _ _ _ _ => Rat.le_antisymm) (sort_pairwise x) (sort_pairwise y)]

theorem reordered_perm {x : List Rat} {order : List Nat} (h : order.Perm (List.range x.length)) :
    (order.map (x[·]!)).Perm x := by
  refine (h.map _).trans (.of_eq (List.ext_getElem (by simp) fun i _ lt => by simp [lt]))

/-- It is enough to compare two agents with the same report, in two profiles with the same sorted reports. -/
theorem anonymous_of_ties {α : Type} {s : Setting} {same : α → α → Prop} {cost mechanism}
    (builds : ∀ x y, sorted y = sorted x → same (mechanism x) (mechanism y))
    (ties : ∀ x y i l, s.Profile x → y.Perm x → i < s.n → l < s.n → y[i]! = x[l]! →
      cost (mechanism y) i x[l]! = cost (mechanism x) l x[l]!) : Anonymous s same cost mechanism := by
  intro x order valid perm
  have reports := reordered_perm (valid.1 ▸ perm)
  refine ⟨builds _ _ (sorted_of_perm reports), fun i hi => ?_⟩
  have lt : i < order.length := by rwa [perm.length_eq, List.length_range]
  exact ties x _ i _ valid reports hi (List.mem_range.mp (perm.mem_iff.mp (by simp [lt]))) (by simp [lt])
