import Sorting

/-! ## The sorted reports. -/

/-- Arithmetic on ranks. Once products are multiplied out, `omega` takes `k * j` for an unknown. -/
macro "ranks" : tactic => `(tactic| (try simp only [Nat.mul_add]) <;> omega)

def Ascending (o : Nat → Rat) : Prop := ∀ a b, a ≤ b → o a ≤ o b

/-- Two ranks whose order depends on the sizes: one is below the other, or it is not. -/
theorem Ascending.either {o : Nat → Rat} (up : Ascending o) (a b : Nat) :
    o (a + 1) ≤ o b ∨ (o b ≤ o a ∧ o (b + 1) ≤ o (a + 1)) :=
  if h : a < b then .inl (up _ _ h) else .inr ⟨up _ _ (by omega), up _ _ (by omega)⟩

/-- `f` reads only the ranks from `low` up to, but not including, `high`. -/
def Reads (low high : Nat) (f : (Nat → Rat) → Rat) : Prop :=
  ∀ s t, (∀ r, low ≤ r → r < high → s r = t r) → f s = f t

/-- A test that passes on all that is left of a point where it passes, such as `(· ≤ c)`. -/
def Leftward (p : Rat → Bool) : Prop := ∀ a b, a ≤ b → p b → p a

theorem leftward_le (c : Rat) : Leftward (· ≤ c) := by grind [Leftward]
theorem leftward_lt (c : Rat) : Leftward (· < c) := by grind [Leftward]

theorem insertInOrder_perm (v : Rat) (l : List Rat) : (insertInOrder v l).Perm (v :: l) := by
  induction l with
  | nil => exact .refl _
  | cons w l ih =>
    rw [insertInOrder]
    split
    · exact .refl _
    · exact (ih.cons w).trans (.swap ..)

theorem sort_perm (x : List Rat) : (x.foldr insertInOrder []).Perm x := by
  induction x with
  | nil => exact .refl _
  | cons v x ih => exact (insertInOrder_perm ..).trans (ih.cons v)

theorem sort_pairwise (x : List Rat) : (x.foldr insertInOrder []).Pairwise (· ≤ ·) := by
  induction x with
  | nil => exact .nil
  | cons v x ih =>
    rw [List.foldr_cons]
    generalize x.foldr insertInOrder [] = l at ih
    induction l with
    | nil => simp [insertInOrder]
    | cons w l inner =>
      rw [List.pairwise_cons] at ih
      rw [insertInOrder]
      split
      next h =>
        exact .cons (List.forall_mem_cons.mpr ⟨h, fun a ha => Rat.le_trans h (ih.1 a ha)⟩) (.cons ih.1 ih.2)
      next h =>
        refine .cons (fun a ha => ?_) (inner ih.2)
        rcases List.mem_cons.mp ((insertInOrder_perm v l).mem_iff.mp ha) with rfl | ha
        · exact Rat.le_of_lt (Rat.not_le.mp h)
        · exact ih.1 a ha

/-- Rank `r` passes such a test exactly when more than `r` reports do. All else follows from this. -/
theorem sorted_iff {p : Rat → Bool} (hp : Leftward p) {x : List Rat} {r : Nat} (hr : r < x.length) :
    p (sorted x r) ↔ r < x.countP p := by
  have up := sort_pairwise x
  have perm := sort_perm x
  rw [← perm.length_eq] at hr
  rw [← perm.countP_eq, sorted]
  clear perm
  generalize x.foldr insertInOrder [] = l at *
  induction l generalizing r with
  | nil => cases hr
  | cons a l ih =>
    rw [List.pairwise_cons] at up
    have none : ¬ p a → l.countP p = 0 := fun no =>
      List.countP_eq_zero.mpr fun b hb yes => no (hp a b (by simpa using up.1 b hb) yes)
    cases r with
    | zero => simp only [List.getElem!_cons_zero, List.countP_cons]; grind
    | succ r =>
      have := ih (r := r) (by simpa using hr) up.2
      simp only [List.getElem!_cons_succ, List.countP_cons]; grind

theorem sorted_le_sorted {x : List Rat} {a b : Nat} (h : a ≤ b) (hb : b < x.length) :
    sorted x a ≤ sorted x b := by
  have := (sorted_iff (leftward_le (sorted x b)) hb).mp (by simp)
  simpa using (sorted_iff (leftward_le (sorted x b)) (x := x) (r := a) (by omega)).mpr (by omega)

/-- The sorted reports, continued with the last one. -/
def continued (x : List Rat) (r : Nat) : Rat := sorted x (min r (x.length - 1))

theorem continued_eq {x : List Rat} {r : Nat} (h : r < x.length) : continued x r = sorted x r := by
  rw [continued, Nat.min_eq_left (by omega)]

theorem continued_ascending {x : List Rat} (h : 0 < x.length) : Ascending (continued x) :=
  fun _ _ _ => sorted_le_sorted (by omega) (by omega)

theorem sorted_mem {x : List Rat} {r : Nat} (h : r < x.length) : sorted x r ∈ x := by
  rw [sorted, getElem!_pos _ r ((sort_perm x).length_eq ▸ h)]
  exact (sort_perm x).mem_iff.mp (List.getElem_mem _)
