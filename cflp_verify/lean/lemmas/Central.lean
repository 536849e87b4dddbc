import RankSums
import Slack

/-! ## A facility with enough of its agents on either side costs them little more than any other. -/

/-- `y` stands between ranks `p` and `q` of a run. The agents after `p` are at most `ratio` times the others, and so
are those before `q`. -/
def Central (ratio : Rat) (o : Nat → Rat) (start size : Nat) (y : Rat) : Prop :=
  ∃ p q, (start ≤ p ∧ p < start + size ∧ start ≤ q ∧ q < start + size) ∧ (o p ≤ y ∧ y ≤ o q) ∧
    AtMostTimes ratio (start + size - (p + 1)) (p + 1 - start) ∧ AtMostTimes ratio (q - start) (start + size - q)

theorem central_of {ratio y : Rat} {o : Nat → Rat} {start size : Nat} (p q after upTo before fromOn : Nat)
    (one : 1 ≤ ratio) (left : AtMostTimes ratio after upTo) (right : AtMostTimes ratio before fromOn)
    (counts : (start ≤ p ∧ p < start + size ∧ start ≤ q ∧ q < start + size) ∧
      start + size ≤ p + 1 + after ∧ start + upTo ≤ p + 1 ∧ q ≤ start + before ∧ q + fromOn ≤ start + size)
    (between : o p ≤ y ∧ y ≤ o q) : Central ratio o start size y :=
  ⟨p, q, counts.1, between, left.mono one (by omega), right.mono one (by omega)⟩

theorem runCost_add (o : Nat → Rat) (start a b : Nat) (y : Rat) :
    runCost o start (a + b) y = runCost o start a y + runCost o (start + a) b y := sumFrom_add ..

theorem runCost_le_moved (o : Nat → Rat) (start size : Nat) (y z : Rat) :
    runCost o start size y ≤ runCost o start size z + size * dist y z :=
  sumFrom_le _ fun r _ _ => by
    have := dist_cases (o r) y; have := dist_cases (o r) z; have := dist_cases y z
    grind only

/-- The `few` agents beyond `y`, as seen from `z`, pay for what the `many` others may lose. -/
theorem runCost_outweighed {ratio y z : Rat} {o : Nat → Rat} {a b few many : Nat} (one : 1 ≤ ratio)
    (counts : AtMostTimes ratio many few) (beyond : ∀ r, a ≤ r → r < a + few → (o r ≤ y ∧ y ≤ z) ∨ (z ≤ y ∧ y ≤ o r)) :
    runCost o a few y + runCost o b many y ≤ ratio * (runCost o a few z + runCost o b many z) := by
  have gain : runCost o a few y ≤ runCost o a few z + few * -dist y z := sumFrom_le _ fun r low high => by
    have := beyond r low high
    have := dist_cases (o r) y; have := dist_cases (o r) z; have := dist_cases y z
    clear beyond; grind only
  have loss := runCost_le_moved o b many y z
  have paid := Rat.mul_le_mul_of_nonneg_right counts (c := dist y z) Rat.abs_nonneg
  have := runCost_nonneg o a few y
  have := runCost_nonneg o b many z
  clear beyond counts
  have := Rat.mul_le_mul_of_nonneg_right one (c := runCost o a few z + runCost o b many z - few * dist y z)
    (by grind only)
  grind only

theorem Central.cost_le {ratio y : Rat} {o : Nat → Rat} {n start size : Nat} (h : Central ratio o start size y)
    (one : 1 ≤ ratio) (up : AscendsBelow n o) (within : start + size ≤ n) (z : Rat) :
    runCost o start size y ≤ ratio * runCost o start size z := by
  obtain ⟨p, q, ranks, ⟨above, below⟩, left, right⟩ := h
  rcases Rat.le_total (a := y) (b := z) with side | side
  · rw [show size = (p + 1 - start) + (start + size - (p + 1)) by omega, runCost_add, runCost_add]
    exact runCost_outweighed one left fun r _ _ => .inl ⟨Rat.le_trans (up r p (by omega)) above, side⟩
  · rw [show size = (q - start) + (start + size - q) by omega, runCost_add, runCost_add, Rat.add_comm,
      Rat.add_comm (runCost o start _ z)]
    exact runCost_outweighed one right fun r _ _ => .inr ⟨side, Rat.le_trans below (up q r (by omega))⟩
