import Bands
import Permuted

/-! ## Anonymity follows if equal reports pay the same on both sides of each border of bands. -/

/-- **Ties.** The ranks `b (j + 1) - 1` and `b (j + 1)` are on the two sides of a border. -/
theorem anonymous_by_bands {α β : Type} {s : Setting} {same : α → α → Prop} {cost} {assign : List Rat → β → α}
    {m b band price} (bands : Bands s.n m b band) (pays : Pays cost assign band price)
    (builds : ∀ x y given, same (assign x given) (assign y given)) (rule : (Nat → Rat) → β)
    (ties : ∀ positions, s.Profile positions → ∀ j, j < m - 1 → b (j + 1) < s.n →
      sorted positions (b (j + 1) - 1) = sorted positions (b (j + 1)) →
      price j (sorted positions (b (j + 1))) (rule (sorted positions)) =
        price (j + 1) (sorted positions (b (j + 1))) (rule (sorted positions))) :
    Anonymous s same cost fun x => assign x (rule (sorted x)) := by
  refine anonymous_of_ties (fun x y e => e ▸ builds x y _) fun x y i l valid perm hi hl equal => ?_
  have agents := valid.1
  have length := perm.length_eq
  have along (v r t) (le : band r ≤ band t) (hr : r < s.n) (ht : t < s.n) (er : sorted x r = v) (et : sorted x t = v) :
      price (band r) v (rule (sorted x)) = price (band t) v (rule (sorted x)) := by
    obtain ⟨-, -, before⟩ := bands.covers r hr
    obtain ⟨lt, after, -⟩ := bands.covers t ht
    suffices ∀ d, band r + d ≤ band t → price (band r) v (rule (sorted x)) = price (band r + d) v (rule (sorted x)) by
      rw [this (band t - band r) (by omega), Nat.add_sub_cancel' le]
    intro d
    induction d with
    | zero => exact fun _ => rfl
    | succ d ih =>
      intro le
      have := bands.mono (band r + 1) (band r + d + 1) (by omega) (by omega)
      have := bands.mono (band r + d + 1) (band t) le (by omega)
      have tied (u) (low : r ≤ u) (high : u ≤ t) : sorted x u = v :=
        Rat.le_antisymm (et ▸ sorted_le_sorted high (by omega)) (er ▸ sorted_le_sorted low (by omega))
      have step := ties x valid (band r + d) (by omega) (by omega)
      rw [tied _ (by omega) (by omega), tied _ (by omega) (by omega)] at step
      exact (ih (by omega)).trans (step rfl)
  have mine := sorted_rank (x := y) (i := i) (by omega)
  have theirs := sorted_rank (x := x) (i := l) (by omega)
  have := rank_lt (x := y) (i := i) (by omega)
  have := rank_lt (x := x) (i := l) (by omega)
  rw [sorted_of_perm perm, equal] at mine
  rw [pays _ _ _ _ (by omega), pays _ _ _ _ (by omega), sorted_of_perm perm]
  rcases Nat.le_total (band (rank y i)) (band (rank x l)) with le | le
  · exact along _ _ _ le (by omega) (by omega) mine theirs
  · exact (along _ _ _ le (by omega) (by omega) theirs mine).symm
