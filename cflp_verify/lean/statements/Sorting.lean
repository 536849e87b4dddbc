def insertInOrder (v : Rat) : List Rat → List Rat
  | [] => [v]
  | w :: rest => if v ≤ w then v :: w :: rest else w :: insertInOrder v rest

/-- The report of rank `r`: `sorted x 0` is the smallest. -/
def sorted (x : List Rat) (r : Nat) : Rat := (x.foldr insertInOrder [])[r]!

/-- The rank of agent `i`. Equal reports stand in agent order. -/
def rank (x : List Rat) (i : Nat) : Nat :=
  (x.take i).countP (· ≤ x[i]!) + (x.drop (i + 1)).countP (· < x[i]!)
