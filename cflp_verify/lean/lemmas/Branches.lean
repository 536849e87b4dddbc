/-! ## A choice between lists of locations is a list of choices. -/

theorem ite_cons {c : Prop} [Decidable c] (a b : Rat) (as bs : List Rat) :
    (if c then a :: as else b :: bs) = (if c then a else b) :: if c then as else bs := by
  split <;> rfl

theorem ite_nil {c : Prop} [Decidable c] : (if c then [] else [] : List Rat) = [] := ite_self _
