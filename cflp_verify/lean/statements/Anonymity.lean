import SameFacilities

/-- If each agent `i` takes the place of agent `order[i]`, the facilities stay the `same`, and `i` pays what that agent did. -/
def Anonymous {α : Type} (s : Setting) (same : α → α → Prop) (cost : α → Nat → Rat → Rat)
    (mechanism : List Rat → α) : Prop :=
  ∀ (x : List Rat) (order : List Nat), s.Profile x → order.Perm (List.range s.n) →
    same (mechanism x) (mechanism (order.map (x[·]!))) ∧
    ∀ i < s.n, cost (mechanism (order.map (x[·]!))) i x[order[i]!]! = cost (mechanism x) order[i]! x[order[i]!]!
