import OutwardAt
import SocialChain

/-- The conditions on a chain, in terms of its seeds and steps. The products are bounded here, for `omega`. -/
theorem spreads_outward {inner : Rat} {o : Nat → Rat} {m k first more : Nat} {seeds : List Rat}
    {right left : Nat → Rat → Rat} (count : seeds.length = more + 1) (inside : first + more < m)
    (central : k * first + k * more + k ≤ k * m →
      HoldsFrom (fun i => Central inner o (k * first + k * i) k seeds[i]!) 0 (more + 1))
    (rights : ∀ j y, first + more < j ∧ j < m ∧ k ≤ j * k ∧ j * k + k ≤ k * m →
      Trails o (j * k) k (j * k - 1) y (right j y))
    (lefts : ∀ j y, j < first ∧ j * k + k + k ≤ k * m → Trails o (j * k) k (j * k + k) y (left j y)) :
    Spreads inner o m k first more ((outward m first seeds right left)[·]!) := by
  refine ⟨fun j low high => ?_, fun j low high => ?_, fun j _ high => ?_⟩
  · obtain ⟨i, rfl⟩ := Nat.exists_eq_add_of_le low
    rw [outward_get (by omega), outwardAt_seed (by omega), Nat.mul_add]
    exact HoldsFrom.all _ rfl (central (Nat.mul_add .. ▸ block_within k inside)) i (by omega) (by omega)
  · have := block_within (j := j + 1) (m := m) k (by omega)
    have step := rights (j + 1)
    rw [Nat.mul_comm _ k] at step
    rw [outward_get (by omega), outward_get (by omega), outwardAt_right (by omega) (by omega)]
    exact step _ ⟨by omega, by omega, Nat.le_add_left .., this⟩
  · have := block_within (j := j + 1) (m := m) k (by omega)
    have step := lefts j
    rw [Nat.mul_comm _ k] at step
    rw [outward_get (by omega), outward_get (j := j) (by omega), outwardAt_left high]
    exact step _ ⟨high, this⟩
