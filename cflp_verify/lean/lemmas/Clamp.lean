import Ranks

/-! ## What one agent's report does to the sorted reports. -/

theorem exists_bounds (x : List Rat) : ∃ low high : Rat, ∀ a ∈ x, low ≤ a ∧ a ≤ high := by
  induction x with
  | nil => exact ⟨0, 0, by simp⟩
  | cons a x ih => obtain ⟨low, high, h⟩ := ih; exact ⟨min a low, max a high, by grind⟩

/-- Rank `r` when one agent reports `w`. The others' sorted reports are `o 1`, …, `o (n - 1)`, and
`o 0` and `o n` lie beyond all that matters, so the ends need no cases of their own. -/
def clamp (o : Nat → Rat) (w : Rat) (r : Nat) : Rat := max (o r) (min w (o (r + 1)))

/-- `o` describes the others when agent `i` reports `w` in the profile `x`. -/
structure Around (o : Nat → Rat) (x : List Rat) (i : Nat) (w : Rat) : Prop where
  sorted_eq : ∀ r, r < x.length → sorted x r = clamp o w r
  rank_lt : rank x i < x.length
  above : o (rank x i) ≤ w
  below : w ≤ o (rank x i + 1)

theorem around_padded {pre post : List Rat} {low high w : Rat} (hw : low ≤ w ∧ w ≤ high)
    (bounds : ∀ a ∈ pre ++ post, low ≤ a ∧ a ≤ high) :
    Around (continued (low :: high :: (pre ++ post))) (pre ++ w :: post) pre.length w := by
  generalize ho : continued (low :: high :: (pre ++ post)) = o
  have count {p} (hp : Leftward p) (r) (hr : r ≤ pre.length + post.length + 1) : p (o r) ↔
      r < pre.countP p + post.countP p + (if p high then 1 else 0) + (if p low then 1 else 0) := by
    rw [← ho, continued_eq (by simp; omega), sorted_iff hp (by simp; omega)]
    simp only [List.countP_cons, List.countP_append]
  have hrank : rank (pre ++ w :: post) pre.length = pre.countP (· ≤ w) + post.countP (· < w) := by
    simp [rank]
  have : pre.countP (· ≤ w) ≤ pre.length := List.countP_le_length
  have : post.countP (· < w) ≤ post.length := List.countP_le_length
  refine ⟨fun r hr => ?_, by simp; omega, ?_, ?_⟩
  · have same (c : Rat) : sorted (pre ++ w :: post) r ≤ c ↔ clamp o w r ≤ c := by
      have mine := sorted_iff (leftward_le c) hr
      simp only [List.length_append, List.length_cons] at hr
      have here := count (leftward_le c) r (by omega)
      have next := count (leftward_le c) (r + 1) (by omega)
      have none : ¬ low ≤ c → (pre ++ post).countP (· ≤ c) = 0 := fun _ =>
        List.countP_eq_zero.mpr fun a ha => by have := bounds a ha; grind
      have all : high ≤ c → (pre ++ post).countP (· ≤ c) = (pre ++ post).length := fun _ =>
        List.countP_eq_length.mpr fun a ha => by have := bounds a ha; grind
      simp only [List.countP_append, List.countP_cons, List.length_append, decide_eq_true_eq]
        at mine here next none all
      have : clamp o w r ≤ c ↔ o r ≤ c ∧ (w ≤ c ∨ o (r + 1) ≤ c) := by
        unfold clamp; grind only [Rat.max_def, Rat.min_def]
      rw [this, mine, here, next]
      grind only
    exact Rat.le_antisymm ((same _).mpr Rat.le_refl) ((same _).mp Rat.le_refl)
  · have : post.countP (· < w) ≤ post.countP (· ≤ w) := List.countP_mono_left (by grind)
    simpa using (count (leftward_le w) _ (by omega)).mpr (by simp [hw.1]; omega)
  · have : pre.countP (· < w) ≤ pre.countP (· ≤ w) := List.countP_mono_left (by grind)
    have := count (leftward_lt w) (rank (pre ++ w :: post) pre.length + 1) (by omega)
    simp only [decide_eq_true_eq] at this
    grind only

/-- **Clamp.** One sequence `o` describes the others both at the truth and at the lie. -/
theorem exists_others {x : List Rat} {i : Nat} (h : i < x.length) (lie : Rat) :
    ∃ o, Ascending o ∧ Around o x i x[i]! ∧ Around o (x.set i lie) i lie := by
  rw [getElem!_pos x i h]
  obtain ⟨low, high, bounds⟩ := exists_bounds (x[i] :: lie :: (x.take i ++ x.drop (i + 1)))
  simp only [List.forall_mem_cons] at bounds
  have around (w) (hw : low ≤ w ∧ w ≤ high) := around_padded hw bounds.2.2
  have set (w) : x.take i ++ w :: x.drop (i + 1) = x.set i w := by
    simp [List.set_eq_take_append_cons_drop, h]
  simp only [set, List.length_take, Nat.min_eq_left (Nat.le_of_lt h)] at around
  exact ⟨_, continued_ascending (by simp), by simpa using around _ bounds.1, around _ bounds.2.1⟩
