/-! ## Arithmetic on sizes. Once products are multiplied out, `omega` takes each for an unknown. -/

/-- Multiplies out the goal alone, so any hypothesis that has a product must be one of its premises. -/
macro "size_goal" : tactic => `(tactic|
  (try simp only [Nat.mul_add, Nat.add_mul, Nat.mul_sub, Nat.sub_mul, Nat.mul_comm]) <;>
    (intros; first | omega | trivial))

macro "size_arith" : tactic => `(tactic|
  (try simp only [Nat.mul_add, Nat.add_mul, Nat.mul_sub, Nat.sub_mul, Nat.mul_comm] at *) <;>
    (intros; first | omega | trivial))
