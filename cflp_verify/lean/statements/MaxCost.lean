import Model

/-- The largest of the agents' costs. -/
def maxCost (cost : Outcome → Nat → Rat → Rat) (x : List Rat) (o : Outcome) : Rat :=
  ((List.range x.length).map fun i => cost o i x[i]!).foldr max 0
