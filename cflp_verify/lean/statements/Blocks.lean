import Model
import Sorting

/-- The facility of rank `r`, if the sorted agents fill facility 0, then facility 1, and so on. -/
def blockOf : (capacities : List Nat) → (r : Nat) → Nat
  | [], _ => 0
  | c :: rest, r => if r < c then 0 else blockOf rest (r - c) + 1

def inBlocks (s : Setting) (x : List Rat) (locations : List Rat) : Outcome :=
  ⟨locations, (List.range x.length).map fun i => blockOf s.capacities (rank x i)⟩
