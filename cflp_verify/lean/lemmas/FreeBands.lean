import Bands
import LeastDist

/-! ## Where agents choose freely, all ranks are one band. -/

def freePrice (_ : Nat) (v : Rat) (locations : List Rat) : Rat := leastDist v locations

theorem pays_freely : Pays chosen freely (fun _ => 0) freePrice :=
  fun _ locations _ v _ => dist_nearestTo v locations
