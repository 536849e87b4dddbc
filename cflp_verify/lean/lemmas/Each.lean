/-! ## Quantifiers over a list that is written out, and cases along the paths of a rule. -/

/-- On a list that is written out, this unfolds to a conjunction. -/
def Each {α : Type} (p : α → Prop) : List α → Prop
  | [] => True
  | a :: rest => p a ∧ Each p rest

theorem Each.all {α : Type} {p : α → Prop} : ∀ {l : List α}, Each p l → ∀ a ∈ l, p a
  | [], _ => nofun
  | _ :: _, h => List.forall_mem_cons.mpr ⟨h.1, h.2.all⟩

theorem Each.below {p : Nat → Prop} {m : Nat} (h : Each p (List.range m)) (j : Nat) (lt : j < m) : p j :=
  h.all j (List.mem_range.mpr lt)

theorem holds_on_paths {α : Type} (p : α → Prop) (c : Prop) [Decidable c] {a b : α} (yes : c → p a) (no : ¬ c → p b) :
    p (if c then a else b) := by
  split
  · exact yes ‹_›
  · exact no ‹_›

theorem value_on_paths {α : Type} (f : α → Rat) (c : Prop) [Decidable c] {a b : α} {y z : Rat}
    (yes : f a = y) (no : f b = z) : f (if c then a else b) = if c then y else z := by
  rw [apply_ite f, yes, no]

theorem of_values (p : Rat → Rat → Prop) {a b y z : Rat} (first : a = y) (second : b = z) (h : p y z) : p a b :=
  first ▸ second ▸ h
