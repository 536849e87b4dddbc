import Model

/-- The location nearest `v`, and the left one of two. -/
def nearestTo (v : Rat) : List Rat → Rat
  | [] => 0
  | [y] => y
  | y :: rest =>
    let z := nearestTo v rest
    if dist v y < dist v z ∨ (dist v y = dist v z ∧ y ≤ z) then y else z

def freely (x : List Rat) (locations : List Rat) : Outcome :=
  ⟨locations, x.map fun v => locations.idxOf (nearestTo v locations)⟩

/-- What an agent at `v` pays if it may use any facility, whatever it reported. -/
def chosen (o : Outcome) (_ : Nat) (v : Rat) : Rat := dist v (nearestTo v o.locations)
