import AgentRanks
import SocialCost

/-! ## Sums over consecutive ranks. -/

/-- The sum of `count` values of `f`, from `start` on. -/
def sumFrom (f : Nat → Rat) (start : Nat) : (count : Nat) → Rat
  | 0 => 0
  | count + 1 => f start + sumFrom f (start + 1) count

/-- What `size` agents, from rank `start` on, pay at `y`. -/
def runCost (o : Nat → Rat) (start size : Nat) (y : Rat) : Rat := sumFrom (fun r => dist (o r) y) start size

def AscendsBelow (n : Nat) (o : Nat → Rat) : Prop := ∀ a b, a ≤ b ∧ b < n → o a ≤ o b

theorem sorted_ascendsBelow {x : List Rat} {n : Nat} (h : x.length = n) : AscendsBelow n (sorted x) :=
  fun _ _ ranks => sorted_le_sorted ranks.1 (h ▸ ranks.2)

theorem dist_cases (a b : Rat) : (b ≤ a ∧ dist a b = a - b) ∨ (a ≤ b ∧ dist a b = b - a) := by
  grind only [dist, Rat.abs]

theorem sumFrom_add (f : Nat → Rat) (a b c : Nat) : sumFrom f a (b + c) = sumFrom f a b + sumFrom f (a + b) c := by
  induction b generalizing a with
  | zero => simp [sumFrom, Rat.zero_add]
  | succ b ih => rw [Nat.add_right_comm, sumFrom, ih, sumFrom, Rat.add_assoc, Nat.add_right_comm]; rfl

theorem sumFrom_le {f g : Nat → Rat} {a c : Nat} (d : Rat) (h : ∀ r, a ≤ r → r < a + c → f r ≤ g r + d) :
    sumFrom f a c ≤ sumFrom g a c + c * d := by
  induction c generalizing a with
  | zero => simp [sumFrom, Rat.add_zero]
  | succ c ih =>
    have := h a (by omega) (by omega)
    have := @ih (a + 1) fun r _ _ => h r (by omega) (by omega)
    simp only [sumFrom, Rat.natCast_add]
    clear h ih; grind only

theorem sumFrom_mono {f g : Nat → Rat} {a c : Nat} (h : ∀ r, a ≤ r → r < a + c → f r ≤ g r) :
    sumFrom f a c ≤ sumFrom g a c := by
  simpa [Rat.add_zero] using sumFrom_le (f := f) (g := g) (a := a) (c := c) 0 (by simpa [Rat.add_zero] using h)

theorem sumFrom_mul (q : Rat) (f : Nat → Rat) (a c : Nat) : sumFrom (q * f ·) a c = q * sumFrom f a c := by
  induction c generalizing a <;> simp [sumFrom, Rat.mul_add, *]

theorem le_sumFrom {f : Nat → Rat} {a c : Nat} (d : Rat) (h : ∀ r, a ≤ r → r < a + c → d ≤ f r) :
    c * d ≤ sumFrom f a c := by
  have := sumFrom_le (f := (0 * f ·)) (g := f) (a := a) (c := c) (-d) fun r low high => by
    have := h r low high; clear h; grind only
  rw [sumFrom_mul] at this
  clear h; grind only

theorem sumFrom_nonneg {f : Nat → Rat} (h : ∀ r, 0 ≤ f r) (a c : Nat) : 0 ≤ sumFrom f a c := by
  simpa using le_sumFrom (a := a) (c := c) 0 fun r _ _ => h r

theorem runCost_nonneg (o : Nat → Rat) (start size : Nat) (y : Rat) : 0 ≤ runCost o start size y :=
  sumFrom_nonneg (fun _ => Rat.abs_nonneg) ..

theorem sum_map_range' (f : Nat → Rat) (a c : Nat) : ((List.range' a c).map f).sum = sumFrom f a c := by
  induction c generalizing a <;> simp [sumFrom, List.range'_succ, *]

theorem sum_eq_of_perm {a b : List Rat} (h : a.Perm b) : a.sum = b.sum :=
  h.foldr_eq' (f := (· + ·)) (fun a _ b _ c => Rat.add_left_comm b a c) 0

/-- If an agent of rank `r` at `v` pays at most `f r v`, the social cost is at most the sum over the ranks. -/
theorem socialCost_le {cost : Outcome → Nat → Rat → Rat} {x : List Rat} {o : Outcome} {n : Nat} (size : x.length = n)
    (f : Nat → Rat → Rat) (h : ∀ i < x.length, cost o i x[i]! ≤ f (rank x i) x[i]!) :
    socialCost cost x o ≤ sumFrom (fun r => f r (sorted x r)) 0 n := by
  have := sum_eq_of_perm (by_rank_perm x f)
  simp only [socialCost, List.range_eq_range', sum_map_range', ← size] at this ⊢
  exact this ▸ sumFrom_mono fun i _ _ => h i (by omega)

/-- No agent pays more than its distance from any of the locations. -/
def PaysLeast (cost : Outcome → Nat → Rat → Rat) (x : List Rat) (o : Outcome) (locations : List Rat) : Prop :=
  ∀ i < x.length, ∀ y ∈ locations, cost o i x[i]! ≤ dist x[i]! y

theorem sorted_inDomain {s : Setting} {x : List Rat} (profile : s.Profile x) (n : Nat) (low high : Rat)
    (same : s.n = n ∧ s.domain = some (low, high)) (r : Nat) (h : r < n) : low ≤ sorted x r ∧ sorted x r ≤ high :=
  profile.2.1 _ (sorted_mem (by omega)) _ same.2
