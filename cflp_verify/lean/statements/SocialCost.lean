import Model

/-- The sum of the agents' costs. -/
def socialCost (cost : Outcome → Nat → Rat → Rat) (x : List Rat) (o : Outcome) : Rat :=
  ((List.range x.length).map fun i => cost o i x[i]!).sum
