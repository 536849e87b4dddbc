import Model
import Sorting

/-- Turns an assignment that lists the agents in sorted order into one that lists them in their own. -/
def inAgentOrder (x : List Rat) (o : Outcome) : Outcome :=
  ⟨o.locations, (List.range x.length).map fun i => o.assignment[rank x i]!⟩
