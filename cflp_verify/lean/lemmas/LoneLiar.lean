import Truthfulness
import Clamp
import SortedView

/-! ## Truthfulness, from the sorted reports at the truth and at the lie. -/

/-- The sorted reports `o` are those of the `others` with one more report `w`. -/
structure WithReport (n : Nat) (others o : Nat → Rat) (w : Rat) : Prop where
  clamped : ∀ r, r < n → o r = clamp others w r
  within : others 0 ≤ w ∧ w ≤ others n

theorem Around.withReport {s : Setting} {x : List Rat} {others o : Nat → Rat} {i : Nat} {w : Rat}
    (around : Around others x i w) (up : Ascending others) (view : SortedView s x o) : WithReport s.n others o w :=
  ⟨fun r hr => (view.same r hr).symm.trans (around.sorted_eq r (view.length ▸ hr)),
    Rat.le_trans (up _ _ (Nat.zero_le _)) around.above,
    Rat.le_trans around.below (up _ _ (view.length ▸ around.rank_lt))⟩

/-- **Clamp**, for a mechanism that is described on sorted views. -/
theorem truthful_of_views {α : Type} {s : Setting} {cost : α → Nat → Rat → Rat} {mechanism : List Rat → α}
    (h : ∀ x lies o o', SortedView s x o → SortedView s lies o' → s.counts x → ∀ i, i < s.n → ∀ others,
      Ascending others → WithReport s.n others o x[i]! → WithReport s.n others o' lies[i]! →
      (∀ j : Nat, lies[j]! = x[j]! ∨ (x[j]! = x[i]! ∧ lies[j]! = lies[i]!)) →
      cost (mechanism x) i x[i]! ≤ cost (mechanism lies) i x[i]!) : Truthful s cost mechanism := by
  intro x i lie ⟨length, inside, counts⟩ hi possible
  obtain ⟨o, view⟩ := exists_sortedView (Nat.zero_lt_of_lt hi) length inside
  obtain ⟨o', view'⟩ := exists_sortedView (x := x.set i lie) (Nat.zero_lt_of_lt hi) (by simpa using length)
    fun v hv => (List.mem_or_eq_of_mem_set hv).elim (inside v) (· ▸ possible)
  obtain ⟨others, up, truth, lying⟩ := exists_others (length ▸ hi) lie
  refine h _ _ o o' view view' counts i hi others up (truth.withReport up view) ?_ fun j => ?_
  · rw [show (x.set i lie)[i]! = lie by simp [length, hi]]
    exact lying.withReport up view'
  · exact if same : i = j then .inr (by simp only [same, and_self]) else .inl (by simp [same])
