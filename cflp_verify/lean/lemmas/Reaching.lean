import FreeRival

/-! ## From the two costs of a worst case, which are linear in the sizes, to its ratio. -/

theorem attained_by {s : Setting} {objective : List Rat → Outcome → Rat} {paid : List Rat → Rat} {ratio least cost : Rat}
    {x : List Rat} {rival : Outcome} (valid : s.Profile x) (allowed : s.Allows rival) (best : objective x rival = least)
    (mine : paid x = cost) (h : (0 < least ∨ ratio ≤ 1) ∧ ratio * least ≤ cost) : RatioAttained s objective paid ratio :=
  ⟨x, rival, valid, allowed, by rwa [best, mine]⟩

/-- If the optimum is `u` times the denominator of the ratio, what is left to show is linear. -/
theorem reaches_quotient {top bottom least cost : Rat} (u : Rat)
    (h : 0 < bottom ∧ least = u * bottom ∧ u * top ≤ cost ∧ (0 < least ∨ top ≤ bottom)) :
    (0 < least ∨ top / bottom ≤ 1) ∧ top / bottom * least ≤ cost := by
  obtain ⟨positive, rfl, enough, counts⟩ := h
  have cancel : top / bottom * bottom = top := Rat.div_mul_cancel (Rat.ne_of_gt positive)
  refine ⟨counts.imp_right fun le => Rat.le_of_mul_le_mul_right ?_ positive, ?_⟩
  · rwa [cancel, Rat.one_mul]
  · rwa [Rat.mul_comm u, ← Rat.mul_assoc, cancel, Rat.mul_comm]

theorem reaches_whole {top least cost : Rat} (u : Rat)
    (h : (0 : Rat) < 1 ∧ least = u * 1 ∧ u * top ≤ cost ∧ (0 < least ∨ top ≤ 1)) :
    (0 < least ∨ top ≤ 1) ∧ top * least ≤ cost := by
  have := reaches_quotient u h
  rwa [show top / 1 = top by clear h this; grind only] at this

def wholeSum : List (Nat × Nat) → Nat
  | [] => 0
  | (w, a) :: rest => w * a + wholeSum rest

def castSum : List (Nat × Nat) → Rat
  | [] => 0
  | (w, a) :: rest => (w : Rat) * (a : Rat) + castSum rest

/-- A linear inequality between sizes holds of them as rationals. -/
theorem castSum_le (left right : List (Nat × Nat)) (h : wholeSum left ≤ wholeSum right) : castSum left ≤ castSum right := by
  have same (l) : castSum l = wholeSum l := by
    induction l with
    | nil => rfl
    | cons a l ih => rw [castSum, wholeSum, ih, Rat.natCast_add, Rat.natCast_mul]
  rwa [same, same, Rat.natCast_le_natCast]

theorem infinite_by {s : Setting} {objective : List Rat → Outcome → Rat} {paid : List Rat → Rat} {least cost : Rat}
    {x : List Rat} {rival : Outcome} (valid : s.Profile x) (allowed : s.Allows rival) (best : objective x rival = least)
    (mine : paid x = cost) (h : least = 0 ∧ 0 < cost) : RatioInfinite s objective paid :=
  infinite_of_free_rival x rival ⟨valid, allowed, best.trans h.1, mine ▸ h.2⟩
