import Model
import Sorting

/-- Of the facilities nearest `v` that have room, the leftmost. If there is none, an index too large. -/
def pick (locations : List Rat) (room : List Nat) (v : Rat) : Nat :=
  let options := (List.range locations.length).filter fun j =>
    0 < room[j]! ∧ ∀ y ∈ locations, dist v locations[j]! ≤ dist v y
  (options.find? fun j => ∀ l ∈ options, locations[j]! ≤ locations[l]!).getD locations.length

/-- The facility that each report picks in turn, while the room runs out. -/
def pickInTurn (locations : List Rat) (room : List Nat) : List Rat → List Nat
  | [] => []
  | v :: rest =>
    let j := pick locations room v
    j :: pickInTurn locations (room.modify j (· - 1)) rest

/-- The agents pick from left to right. -/
def toNearest (s : Setting) (x : List Rat) (locations : List Rat) : Outcome :=
  let picks := pickInTurn locations s.capacities ((List.range x.length).map (sorted x))
  ⟨locations, (List.range x.length).map fun i => picks[rank x i]!⟩
