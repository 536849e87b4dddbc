import SortedView
import AgentRanks

/-! ## What is known of one agent, from the sorted reports. -/

theorem SortedView.rank_eq {s : Setting} {x : List Rat} {o : Nat → Rat} (view : SortedView s x o) {i : Nat}
    (hi : i < s.n) : rank x i < s.n ∧ o (rank x i) = x[i]! := by
  have inside : i < x.length := view.length ▸ hi
  have lt : rank x i < s.n := view.length ▸ rank_lt inside
  exact ⟨lt, by rw [← view.same _ lt, sorted_rank inside]⟩

theorem SortedView.between {s : Setting} {x : List Rat} {o : Nat → Rat} (view : SortedView s x o) {i : Nat}
    (hi : i < s.n) (last : Nat) (h : s.n ≤ last + 1) : o 0 ≤ x[i]! ∧ x[i]! ≤ o last := by
  obtain ⟨lt, same⟩ := view.rank_eq hi
  rw [← same]
  exact ⟨view.up _ _ (Nat.zero_le _), view.up _ _ (by omega)⟩

/-- `z` is one of the places, and none is nearer `v`. -/
def IsNearestOf (ys : List Rat) (v z : Rat) : Prop :=
  SomePlace (z = ·) ys ∧ EveryPlace (fun y => dist v z ≤ dist v y) ys

theorem isNearestOf {ys : List Rat} {v z : Rat} (h : z ∈ ys ∧ ∀ y ∈ ys, dist v z ≤ dist v y) : IsNearestOf ys v z :=
  ⟨somePlace_of_mem h.1, everyPlace_iff.mpr h.2⟩
