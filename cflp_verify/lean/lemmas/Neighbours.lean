import BlockBands
import Borders
import Lies

/-! ## Truthfulness with blocks follows from conditions on one block and on two neighbours. -/

/-- While the report stays between `low` and `high`, no lie pays. `g` says where it is served. -/
def Within (low high : Rat) (g : Rat → Rat) : Prop :=
  ∀ v w, low ≤ v → v ≤ high → low ≤ w → w ≤ high → dist v (g v) ≤ dist v (g w)

theorem Within.mono {low high v w : Rat} {g : Rat → Rat} (h : Within low high g)
    (hv : low ≤ v) (hvw : v ≤ w) (hw : w ≤ high) : g v ≤ g w := by
  have up := h v w hv (Rat.le_trans hvw hw) (Rat.le_trans hv hvw) hw
  have down := h w v (Rat.le_trans hv hvw) hw hv (Rat.le_trans hvw hw)
  clear h hv hw
  by_cases v = w <;> grind only [dist, Rat.abs]

/-- Band `j` runs from `b j` to `b (j + 1)`, and is served at `g j`. -/
theorem across_bands {m : Nat} {b : Nat → Rat} {g : Nat → Rat → Rat} (up : ∀ i j, i ≤ j → j ≤ m → b i ≤ b j)
    (within : ∀ j, j < m → Within (b j) (b (j + 1)) (g j))
    (border : ∀ j, j + 1 < m → Border (b (j + 1)) (g j (b (j + 1))) (g (j + 1) (b (j + 1))))
    {i : Nat} {v : Rat} (hi : i < m) (v₁ : b i ≤ v) (v₂ : v ≤ b (i + 1))
    (j : Nat) (w : Rat) (hj : j < m) (w₁ : b j ≤ w) (w₂ : w ≤ b (j + 1)) :
    dist v (g i v) ≤ dist v (g j w) := by
  have band := within j hj
  have ends := up j (j + 1) (by omega) hj
  if i < j then
    have e : j - 1 + 1 = j := by omega
    have ih := across_bands up within border hi v₁ v₂ (j - 1) (b j) (by omega)
      (up _ _ (by omega) (by omega)) (up _ _ (by omega) (by omega))
    have edge := e ▸ border (j - 1) (by omega)
    have far : v ≤ b j := Rat.le_trans v₂ (up _ _ (by omega) (by omega))
    exact Rat.le_trans ih (Rat.le_trans (prefers_left edge.2.1 edge.1 far)
      (prefers_left (band _ w Rat.le_refl ends w₁ w₂) (band.mono Rat.le_refl w₁ w₂) far))
  else if j < i then
    have ih := across_bands up within border hi v₁ v₂ (j + 1) (b (j + 1)) (by omega)
      Rat.le_refl (up _ _ (by omega) (by omega))
    have edge := border j (by omega)
    have far : b (j + 1) ≤ v := Rat.le_trans (up _ _ (by omega) (by omega)) v₁
    exact Rat.le_trans ih (Rat.le_trans (prefers_right edge.2.2 edge.1 far)
      (prefers_right (band _ w ends Rat.le_refl w₁ w₂) (band.mono w₁ w₂ Rat.le_refl) far))
  else
    obtain rfl : i = j := by omega
    exact band v w v₁ v₂ w₁ w₂
termination_by (j - i) + (i - j)

/-- No lie pays while the report stays among the ranks from `low` to `high`, if it is served at `place`. -/
def Setting.Honest (s : Setting) (low high : Nat) (place : (Nat → Rat) → Rat) : Prop :=
  ∀ o x z v w, s.Others o → Joined s.n o v x → Joined s.n o w z →
    o low ≤ v → v ≤ o high → o low ≤ w → w ≤ o high → dist v (place x) ≤ dist v (place z)

/-- **Neighbours.** No lie pays within a block, and an agent on the border of two blocks is indifferent. -/
theorem truthful_by_neighbours {s : Setting} {m b} (bands : Bands s.n m b (blockOf s.capacities))
    (rule : (Nat → Rat) → List Rat)
    (within : ∀ j, j < m → b j < s.n → s.Honest (b j) (b (j + 1)) fun x => (rule x)[j]!)
    (border : ∀ o x, s.Others o → ∀ j, j < m - 1 → b (j + 1) < s.n → Joined s.n o (o (b (j + 1))) x →
      Border (o (b (j + 1))) (rule x)[j]! (rule x)[j + 1]!) :
    Truthful s imposed fun x => inBlocks s x (rule (sorted x)) := by
  refine truthful_by_bands bands (pays_inBlocks s) rule ?_
  intro p hp q hq x o z v w _ others truth lied usedp usedq v₁ v₂ w₁ w₂
  let joined (u : Rat) : Nat → Rat := if u = w then z else clamp o u
  have ends : joined w = z := if_pos rfl
  have joins (u) : Joined s.n o u (joined u) :=
    holds_on_paths (Joined s.n o u) _ (· ▸ lied) fun _ _ _ => rfl
  have used (j) (h : j < max p q + 1) : b j < s.n := by
    have := bands.mono j p; have := bands.mono j q; omega
  have across := across_bands (m := max p q + 1) (b := (o <| b ·)) (g := fun j u => (rule (joined u))[j]!)
    (fun i j le _ => others.up _ _ (bands.mono i j le (by omega)))
    (fun j h v w => within j (by omega) (used j h) o _ _ v w others (joins v) (joins w))
    (fun j h => border o _ others j (by omega) (used _ h) (joins _)) (by omega) v₁ v₂ q w (by omega) w₁ w₂
  exact Rat.le_trans (within p hp usedp o _ _ v v others truth (joins v) v₁ v₂ v₁ v₂) (ends ▸ across)
