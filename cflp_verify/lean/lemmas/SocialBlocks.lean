import BlockOf
import RankSums

/-! ## The social cost of serving in blocks. -/

theorem socialCost_inBlocks (s : Setting) {x : List Rat} {n : Nat} (size : x.length = n) (locations : List Rat) :
    socialCost imposed x (inBlocks s x locations) ≤
      sumFrom (fun r => dist (sorted x r) locations[blockOf s.capacities r]!) 0 n :=
  socialCost_le size (fun r v => dist v locations[blockOf s.capacities r]!) fun _ hi => by
    rw [imposed, inBlocks_servedAt s locations hi]; exact Rat.le_refl

theorem paysLeast_inBlocks {s : Setting} {x : List Rat} (c : Nat) (y : Rat) (only : s.capacities = [c])
    (room : x.length ≤ c) : PaysLeast imposed x (inBlocks s x [y]) [y] := fun i hi _ member => by
  rw [imposed, inBlocks_servedAt s _ hi, only, blockOf, if_pos (Nat.lt_of_lt_of_le (rank_lt hi) room),
    List.mem_singleton.mp member]
  exact Rat.le_refl
