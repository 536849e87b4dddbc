/-! ## The mean of a function over all orders of a list. -/

namespace Shuffle
variable {α β : Type}

/-- The sum of `f` over all ways to insert `a` into the list. -/
def insertions (a : α) : List α → (List α → Rat) → Rat
  | [], f => f [a]
  | b :: l, f => f (a :: b :: l) + insertions a l fun t => f (b :: t)

def mean : List α → (List α → Rat) → Rat
  | [], f => f []
  | a :: l, f => ((l.length + 1 : Nat) : Rat)⁻¹ * mean l fun t => insertions a t f

theorem insertions_add (a : α) (l : List α) (f g : List α → Rat) :
    insertions a l (fun t => f t + g t) = insertions a l f + insertions a l g := by
  induction l generalizing f g with
  | nil => rfl
  | cons b l ih => simp only [insertions, ih]; grind only

theorem insertions_mul (a : α) (l : List α) (q : Rat) (f : List α → Rat) :
    insertions a l (fun t => q * f t) = q * insertions a l f := by
  induction l generalizing f with
  | nil => rfl
  | cons b l ih => simp only [insertions, ih, Rat.mul_add]

theorem insertions_const (a : α) (l : List α) (c : Rat) :
    insertions a l (fun _ => c) = ((l.length + 1 : Nat) : Rat) * c := by
  induction l with
  | nil => simp [insertions]
  | cons b l ih => simp only [insertions, ih, List.length_cons, Rat.natCast_add]; grind only

theorem insertions_le {a : α} {l : List α} {f g : List α → Rat} (h : ∀ t, t.Perm (a :: l) → f t ≤ g t) :
    insertions a l f ≤ insertions a l g := by
  induction l generalizing f g with
  | nil => exact h _ (.refl _)
  | cons b l ih =>
    have first := h _ (.refl _)
    have rest := ih fun t p => h (b :: t) ((p.cons b).trans (.swap ..))
    simp only [insertions]
    grind only

theorem insertions_comm (a b : α) (l : List α) (f : List α → Rat) :
    insertions b l (fun t => insertions a t f) = insertions a l fun t => insertions b t f := by
  induction l generalizing f with
  | nil => exact Rat.add_comm ..
  | cons c l ih => simp only [insertions, insertions_add, ih]; grind only

theorem insertions_map (g : α → β) (a : α) (l : List α) (f : List β → Rat) :
    insertions (g a) (l.map g) f = insertions a l fun t => f (t.map g) := by
  induction l generalizing f with
  | nil => rfl
  | cons b l ih => simp only [List.map_cons, insertions, ih]

theorem mean_add (l : List α) (f g : List α → Rat) : mean l (fun t => f t + g t) = mean l f + mean l g := by
  induction l generalizing f g with
  | nil => rfl
  | cons a l ih => simp only [mean, insertions_add, ih, Rat.mul_add]

theorem mean_mul (l : List α) (q : Rat) (f : List α → Rat) : mean l (fun t => q * f t) = q * mean l f := by
  induction l generalizing f with
  | nil => rfl
  | cons a l ih => simp only [mean, insertions_mul, ih]; grind only

theorem mean_le {l : List α} {f g : List α → Rat} (h : ∀ t, t.Perm l → f t ≤ g t) : mean l f ≤ mean l g := by
  induction l generalizing f g with
  | nil => exact h _ (.refl _)
  | cons a l ih =>
    exact Rat.mul_le_mul_of_nonneg_left (ih fun t p => insertions_le fun u q => h u (q.trans (p.cons a)))
      (Rat.le_of_lt (Rat.inv_pos.mpr (Rat.natCast_pos.mpr (Nat.succ_pos _))))

theorem mean_congr {l : List α} {f g : List α → Rat} (h : ∀ t, t.Perm l → f t = g t) : mean l f = mean l g :=
  Rat.le_antisymm (mean_le fun t p => h t p ▸ Rat.le_refl) (mean_le fun t p => h t p ▸ Rat.le_refl)

theorem mean_const (l : List α) (c : Rat) : mean l (fun _ => c) = c := by
  induction l generalizing c with
  | nil => rfl
  | cons a l ih =>
    rw [mean, mean_congr fun t p => by rw [insertions_const, p.length_eq], ih, ← Rat.mul_assoc,
      Rat.inv_mul_cancel _ (Rat.ne_of_gt (Rat.natCast_pos.mpr (Nat.succ_pos _))), Rat.one_mul]

theorem mean_perm {l t : List α} (p : l.Perm t) (f : List α → Rat) : mean l f = mean t f := by
  induction p generalizing f with
  | nil => rfl
  | cons a p ih => simp only [mean, ih, p.length_eq]
  | swap a b l => simp only [mean, List.length_cons, insertions_comm a b]
  | trans _ _ one other => rw [one, other]

theorem mean_map (g : α → β) (l : List α) (f : List β → Rat) : mean (l.map g) f = mean l fun t => f (t.map g) := by
  induction l generalizing f with
  | nil => rfl
  | cons a l ih => simp only [List.map_cons, mean, ih, insertions_map, List.length_map]

end Shuffle
