import Contiguous
import Each
import FreeChoice
import Ratios

/-! ## The social ratio at fixed sizes, against each way to split the agents into runs. -/

/-- The sizes of `m` runs that fit the capacities and hold `n` agents. -/
def splitsOf : (m n : Nat) → (capacities : List Nat) → List (List Nat)
  | 0, _, _ => [[]]
  | m + 1, n, capacities => capacities.eraseDups.flatMap fun c =>
    ((List.range (c + 1)).filter fun size => size ≤ n ∧ n ≤ size + (capacities.erase c).sum).flatMap fun size =>
      (splitsOf m (n - size) (capacities.erase c)).map (size :: ·)

theorem FitsInto.mem_splitsOf {sizes capacities : List Nat} (h : FitsInto sizes capacities) :
    sizes ∈ splitsOf sizes.length sizes.sum capacities := by
  induction sizes generalizing capacities with
  | nil => exact .head _
  | cons size rest ih =>
    obtain ⟨c, member, le, h⟩ := h
    have := h.bounds.2.1
    simp only [List.length_cons, splitsOf, List.mem_flatMap, List.mem_eraseDups, List.mem_filter, List.mem_range,
      List.sum_cons, decide_eq_true_eq, List.mem_map]
    exact ⟨c, member, size, by omega, rest, by rw [Nat.add_sub_cancel_left]; exact ih h, rfl⟩

/-- It is enough to compare with the runs of each split, wherever they are served. -/
theorem socialRatio_of_splits {s : Setting} {capacities : List Nat} {cost : Outcome → Nat → Rat → Rat}
    {paid : List Rat → Rat} {ratio : Rat} (rivals : RunsSuffice s capacities cost) (m n : Nat) (room : List Nat)
    (same : capacities = room ∧ capacities.length = m ∧ s.n = n) (splits : List (List Nat))
    (complete : 0 ≤ ratio ∧ ∀ sizes ∈ splitsOf m n room, sizes ∈ splits)
    (h : ∀ x z, s.Profile x → (∀ j < m, ∀ sites ∈ s.sites, z j ∈ sites) →
      ∃ most, paid x ≤ most ∧ Each (fun sizes => most ≤ ratio * runsCost (sorted x) z 0 0 sizes) splits) :
    RatioAtMost s (socialCost cost) paid ratio := by
  intro x rival profile allowed
  obtain ⟨rfl, rfl, rfl⟩ := same
  obtain ⟨sizes, z, fits, total, onSites, cheaper⟩ := rivals x rival profile.1 allowed
  obtain ⟨most, pays, each⟩ := h x z profile onSites
  exact Rat.le_trans pays <| Rat.le_trans (each.all sizes (complete.2 _ (fits.bounds.1 ▸ total ▸ fits.mem_splitsOf)))
    (Rat.mul_le_mul_of_nonneg_left cheaper complete.1)

theorem PaysLeast.socialCost_le {cost : Outcome → Nat → Rat → Rat} {x locations : List Rat} {o : Outcome} {n : Nat}
    (h : PaysLeast cost x o locations) (size : x.length = n) (some : locations ≠ []) :
    socialCost cost x o ≤ sumFrom (fun r => leastDist (sorted x r) locations) 0 n :=
  _root_.socialCost_le size (fun _ v => leastDist v locations) fun i hi =>
    dist_nearestTo x[i]! locations ▸ h i hi _ (nearestTo_mem _ some)
