import Bands
import BlockOf

/-! ## Under `inBlocks`, the bands are the blocks. -/

theorem bands_of_blocks (s : Setting) (m : Nat) (b : Nat → Nat) (length : s.capacities.length = m)
    (starts : ∀ j, j < m + 1 → b j = blockStart s.capacities j) (room : s.n ≤ b m) :
    Bands s.n m b (blockOf s.capacities) := by
  subst length
  refine ⟨fun i j le _ => ?_, fun r _ => ?_⟩
  · rw [starts i (by omega), starts j (by omega)]; exact blockStart_mono _ le
  · rw [starts _ (by omega), blockStart_length] at room
    have spec := @blockOf_spec s.capacities r (by omega)
    rwa [starts _ (by omega), starts _ (by omega)]

theorem bands_of_equal_blocks {s : Setting} {m k : Nat} (agents : s.n = k * m)
    (equal : s.capacities = List.replicate m k) : Bands s.n m (· * k) (blockOf s.capacities) :=
  bands_of_blocks s m _ (equal ▸ List.length_replicate) (fun _ _ => by rw [equal, blockStart_replicate (by omega)])
    (Nat.le_of_eq (agents.trans (Nat.mul_comm k m)))

def blockPrice (j : Nat) (v : Rat) (locations : List Rat) : Rat := dist v locations[j]!

theorem pays_inBlocks (s : Setting) : Pays imposed (inBlocks s) (blockOf s.capacities) blockPrice :=
  fun _ locations _ v h => congrArg (dist v) (inBlocks_servedAt s locations h)
