import Model

/-! ## What is known of any allowed outcome, as linear facts. -/

/-- 1 if agent `i` uses facility `j`, and else 0. -/
def Outcome.uses (o : Outcome) (i j : Nat) : Rat := if o.assignment[i]! = j then 1 else 0

/-- `p (count - 1) ∨ … ∨ p 0 ∨ False`, written so that it unfolds to that. -/
def someBelow (p : Nat → Prop) : (count : Nat) → Prop
  | 0 => False
  | count + 1 => p count ∨ someBelow p count

theorem someBelow_of {p : Nat → Prop} {j count : Nat} (h : j < count) (holds : p j) : someBelow p count := by
  induction count with
  | zero => cases h
  | succ count ih => exact if e : j = count then .inl (e ▸ holds) else .inr (ih (by omega))

theorem Outcome.uses_nonneg (o : Outcome) (i j : Nat) : 0 ≤ o.uses i j := by
  unfold uses; split <;> decide

theorem uses_some {s : Setting} {o : Outcome} (h : s.Allows o) (i : Nat) (hi : i < s.n) :
    someBelow (fun j => 1 ≤ o.uses i j ∧ o.servedAt i = o.locations[j]!) s.capacities.length :=
  have inside : i < o.assignment.length := h.2.1 ▸ hi
  someBelow_of (j := o.assignment[i]!) (h.2.2.1 _ (by simp [inside])) ⟨by simp [Outcome.uses], rfl⟩

theorem uses_within {s : Setting} {o : Outcome} (h : s.Allows o) (j : Nat) (capacity : Rat)
    (given : j < s.capacities.length ∧ ((s.capacities[j]! : Nat) : Rat) = capacity) :
    ((List.range s.n).map (o.uses · j)).sum ≤ capacity := by
  have entries : (List.range s.n).map (o.uses · j) = o.assignment.map fun a => if a = j then 1 else 0 :=
    List.ext_getElem (by simp [h.2.1]) fun i _ hi => by
      rw [List.length_map] at hi
      simp [Outcome.uses, hi]
  have count (l : List Nat) : (l.map fun a => if a = j then (1 : Rat) else 0).sum = ((l.count j : Nat) : Rat) := by
    induction l with
    | nil => rfl
    | cons a l ih => by_cases e : a = j <;> simp [e, ih, Rat.add_comm, Rat.add_zero]
  rw [entries, count, ← given.2]
  exact Rat.natCast_le_natCast.mpr (h.2.2.2.1 j given.1)
