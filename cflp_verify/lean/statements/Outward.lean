/-- Facilities `first`, `first + 1`, … stand at the seeds. Each other is placed from its inner neighbour. -/
def outwardAt (first : Nat) (seeds : List Rat) (right left : Nat → Rat → Rat) (j : Nat) : Rat :=
  if j < first then left j (outwardAt first seeds right left (j + 1))
  else if first < j ∧ first + seeds.length ≤ j then right j (outwardAt first seeds right left (j - 1))
  else seeds[j - first]!
termination_by (j - first) + (first - j)

def outward (m first : Nat) (seeds : List Rat) (right left : Nat → Rat → Rat) : List Rat :=
  (List.range m).map (outwardAt first seeds right left)
