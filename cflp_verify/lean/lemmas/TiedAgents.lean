import Play

/-! ## Renaming agents, so that those with equal reports are served from left to right. -/

namespace Adversary

variable {R : Rules} {ratio : Rat}

theorem Play.exists_renamed (G : Play R ratio) (σ : Nat → Nat) (twice : ∀ i, σ (σ i) = i)
    (stays : ∀ i < R.n, σ i < R.n) :
    ∃ G' : Play R ratio, ∀ x i, G'.served x i = G.served (fun l => x (σ l)) (σ i) := by
  have perm : ((List.range R.n).map σ).Perm (List.range R.n) :=
    (List.perm_ext_iff_of_nodup (List.nodup_range.map σ fun a b ne same => ne (by rw [← twice a, same, twice]))
      List.nodup_range).mpr fun i => by
        simp only [List.mem_map, List.mem_range]
        exact ⟨fun ⟨l, hl, same⟩ => same ▸ stays l hl, fun hi => ⟨σ i, stays i hi, twice i⟩⟩
  have seats {f} (h : Seats R.n R.capacities f) : Seats R.n R.capacities fun i => f (σ i) :=
    ⟨fun i hi => h.1 _ (stays i hi), fun j hj => by have := h.2 j hj; rwa [← perm.countP_eq, List.countP_map] at this⟩
  have cost (x y : Nat → Rat) : R.total.cost R.n x y = R.total.cost R.n (fun i => x (σ i)) fun i => y (σ i) := by
    rw [Total.cost, ← R.total.of_perm (perm.map _), List.map_map]; rfl
  have other {l i} (ne : l ≠ σ i) : σ l ≠ i := fun same => ne (by rw [← same, twice])
  refine ⟨⟨fun x => G.place fun l => x (σ l), fun x i => G.facility (fun l => x (σ l)) (σ i),
    fun hx => seats (G.seats fun _ => hx _), fun {x y i j} hx hy hi others hj => ?_,
    fun {x y i j} ha hx hi hj yj yi others ne => ?_, fun {x f} y hx hf => ?_⟩, fun _ _ => rfl⟩
  · simpa only [twice] using G.no_gain (x := fun l => x (σ l)) (y := fun l => y (σ l)) (fun _ => hx _) (fun _ => hy _)
      (stays i hi) (fun l hl ne => others _ (stays l hl) (other ne)) hj
  · simpa only [twice] using G.swaps (x := fun l => x (σ l)) (y := fun l => y (σ l)) ha (fun _ => hx _)
      (stays i hi) (stays j hj) (by simpa only [twice]) (by simpa only [twice])
      (fun l hl a b => others _ (stays l hl) (other a) (other b)) (by simpa only [twice])
  · rw [cost x, cost x]
    simpa only [twice] using G.within (x := fun l => x (σ l)) y (fun _ => hx _) (seats hf)

/-- **Naming tied agents**, by a selection sort. -/
theorem Play.exists_in_order (G : Play R ratio) (x : Nat → Rat) :
    ∃ G : Play R ratio, ∀ i j, i ≤ j → j < R.n → x i = x j → G.served x i ≤ G.served x j := by
  suffices ∀ t ≤ R.n, ∃ G : Play R ratio, ∀ i j, i < t → i ≤ j → j < R.n → x i = x j → G.served x i ≤ G.served x j from
    have ⟨G, h⟩ := this _ (Nat.le_refl _); ⟨G, fun i j a b => h i j (by omega) a b⟩
  intro t ht
  induction t with
  | zero => exact ⟨G, nofun⟩
  | succ t ih =>
    have ⟨G, sorted⟩ := ih (by omega)
    have ⟨b, hb, ⟨later, tied⟩, best⟩ :=
      exists_best (-G.served x ·) (fun l => t ≤ l ∧ x l = x t) R.n ⟨t, ht, Nat.le_refl _, rfl⟩
    obtain ⟨σ, is⟩ : ∃ σ : Nat → Nat, ∀ l, σ l = if l = t then b else if l = b then t else l := ⟨_, fun _ => rfl⟩
    have stays (l) (hl : l < R.n) : σ l < R.n := by have := is l; grind only
    have same (l) : x (σ l) = x l := by have := is l; grind only
    have ⟨G', renamed⟩ := G.exists_renamed σ (fun l => by have := is l; have := is (σ l); grind only) stays
    refine ⟨G', fun i j hi le hj equal => ?_⟩
    simp only [renamed, same]
    have := is i; have := is j
    by_cases early : i < t
    · exact sorted _ _ (by grind only) (by grind only) (stays j hj) (by rw [same, same, equal])
    · obtain rfl : i = t := by omega
      rw [is i, if_pos rfl]
      exact Rat.neg_le_neg_iff.mp (best _ (stays j hj) ⟨by grind only, by rw [same, equal]⟩)

end Adversary
