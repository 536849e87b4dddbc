import Central
import Contiguous
import Ratios
import SocialBlocks

/-! ## The social ratio of full blocks, where facilities stray from their blocks no further than their neighbours do. -/

/-- `y` is no further from the block of `k` ranks from `start` than `previous` is from rank `border`. -/
def Trails (o : Nat → Rat) (start k border : Nat) (previous y : Rat) : Prop :=
  ∃ a b c, (a = start ∧ b + 1 = start + k ∧ c = border) ∧
    o a - dist previous (o c) ≤ y ∧ y ≤ o b + dist previous (o c)

/-- Facilities `first` to `first + more` are central to their blocks, and each other trails its inner neighbour. -/
structure Spreads (inner : Rat) (o : Nat → Rat) (m k first more : Nat) (y : Nat → Rat) : Prop where
  seeds : ∀ j, first ≤ j → j < first + (more + 1) → Central inner o (k * j) k (y j)
  right : ∀ j, first + more ≤ j → j < m - 1 → Trails o (k * j + k) k (k * j + k - 1) (y j) (y (j + 1))
  left : ∀ j, 0 ≤ j → j < first → Trails o (k * j) k (k * j + k) (y (j + 1)) (y j)

section
variable {o : Nat → Rat} {n start k : Nat}

theorem ends_le_sumFrom {f : Nat → Rat} (h : ∀ r, 0 ≤ f r) (a c : Nat) : f a + f (a + (c + 1)) ≤ sumFrom f a (c + 1 + 1) := by
  have := sumFrom_nonneg h (a + 1) c
  rw [sumFrom_add]
  simp only [sumFrom]
  clear h; grind only

theorem width_le_runCost (o : Nat → Rat) (start : Nat) (positive : 0 < k) (z : Rat) :
    o (start + k - 1) - o start ≤ runCost o start k z := by
  match k, positive with
  | 1, _ => simpa [Rat.sub_self] using runCost_nonneg o start 1 z
  | k + 2, _ =>
    refine Rat.le_trans ?_ (ends_le_sumFrom (fun _ => Rat.abs_nonneg) start k)
    show o (start + (k + 1)) - o start ≤ dist (o start) z + dist (o (start + (k + 1))) z
    have := dist_cases (o start) z; have := dist_cases (o (start + (k + 1))) z
    grind only

/-- What a facility within `d` of its block may cost, and how far it may be from the block's ends. -/
theorem Trails.bounds {border : Nat} {previous y : Rat} (h : Trails o start k border previous y)
    (up : AscendsBelow n o) (within : 0 < k ∧ start + k ≤ n) (z : Rat) :
    let far := dist previous (o border) + runCost o start k z
    runCost o start k y ≤ k * far ∧ dist y (o start) ≤ far ∧ dist y (o (start + k - 1)) ≤ far := by
  obtain ⟨a, b, c, ⟨rfl, last, rfl⟩, low, high⟩ := h
  obtain rfl : b = a + k - 1 := by omega
  have each (r) (_ : a ≤ r) (_ : r < a + k) : dist y (o r) ≤ dist previous (o c) + runCost o a k z ∧
      dist (o r) y ≤ dist previous (o c) + runCost o a k z := by
    have := up a r (by omega); have := up r (a + k - 1) (by omega)
    have := width_le_runCost o a within.1 z
    have := dist_cases y (o r); have := dist_cases (o r) y
    clear up; grind only
  refine ⟨?_, (each _ (by omega) (by omega)).1, (each _ (by omega) (by omega)).1⟩
  have := sumFrom_le (f := fun r => dist (o r) y) (g := (0 * o ·)) (a := a) (c := k) _ fun r low high => by
    rw [Rat.zero_mul, Rat.zero_add]; exact (each r low high).2
  rwa [sumFrom_mul, Rat.zero_mul, Rat.zero_add] at this

theorem Central.ends {inner y : Rat} (h : Central inner o start k y) (up : AscendsBelow n o) (within : start + k ≤ n)
    (z : Rat) : dist y (o start) + dist y (o (start + k - 1)) ≤ runCost o start k z := by
  obtain ⟨p, q, ranks, between, -⟩ := h
  have := up start p (by omega); have := up q (start + k - 1) (by omega)
  have := width_le_runCost o start (k := k) (by omega) z
  have := dist_cases y (o start); have := dist_cases y (o (start + k - 1))
  clear up ranks; grind only

/-- One step of the potential argument: the potential is `k` times the blocks that are left times the distance `d`. -/
theorem amortised_step {ratio cost best costs bests d next : Rat} {count : Nat} (nonneg : 0 ≤ best)
    (large : (k : Rat) * (count + 1 : Nat) ≤ ratio) (here : cost ≤ k * (d + best)) (grows : next ≤ d + best)
    (later : (k : Rat) * count ≤ ratio → costs ≤ ratio * bests + k * count * next) :
    cost + costs ≤ ratio * (best + bests) + k * (count + 1 : Nat) * d := by
  rw [Rat.natCast_add] at large ⊢
  have : (0 : Rat) ≤ k := Rat.natCast_nonneg
  have := Rat.mul_le_mul_of_nonneg_left grows (c := k * count) (Rat.mul_nonneg this Rat.natCast_nonneg)
  have := Rat.mul_le_mul_of_nonneg_right large nonneg
  replace later := later (by grind only)
  grind only

variable {inner ratio : Rat} {m first more : Nat} {y : Nat → Rat}

theorem block_within {j : Nat} (k : Nat) (h : j < m) : k * j + k ≤ k * m := Nat.mul_le_mul_left k (Nat.succ_le_of_lt h)

/-- What the `count` blocks from block `start` on pay, if block `j` is served at `y j`. -/
def blocksCost (o : Nat → Rat) (k : Nat) (y : Nat → Rat) (start count : Nat) : Rat :=
  sumFrom (fun j => runCost o (k * j) k (y j)) start count

theorem Spreads.right_cost (h : Spreads inner o m k first more y) (up : AscendsBelow (k * m) o) (positive : 0 < k)
    (z : Nat → Rat) (count j : Nat) (_ : first + more ≤ j ∧ j + 1 + count = m) (large : (k : Rat) * count ≤ ratio) :
    blocksCost o k y (j + 1) count ≤
      ratio * blocksCost o k z (j + 1) count + k * count * dist (y j) (o (k * j + k - 1)) := by
  induction count generalizing j with
  | zero => simp [blocksCost, sumFrom, Rat.add_zero]
  | succ count ih =>
    have near := (h.right j (by omega) (by omega)).bounds up ⟨positive, block_within (j := j + 1) k (by omega)⟩ (z (j + 1))
    exact amortised_step (runCost_nonneg ..) large near.1 near.2.2 (ih (j + 1) (by omega))

theorem Spreads.left_cost (h : Spreads inner o m k first more y) (up : AscendsBelow (k * m) o) (positive : 0 < k)
    (z : Nat → Rat) (j : Nat) (_ : j ≤ first ∧ first < m) (large : (k : Rat) * j ≤ ratio) :
    blocksCost o k y 0 j ≤ ratio * blocksCost o k z 0 j + k * j * dist (y j) (o (k * j)) := by
  induction j with
  | zero => simp [blocksCost, sumFrom, Rat.add_zero]
  | succ j ih =>
    have near := (h.left j (by omega) (by omega)).bounds up ⟨positive, block_within k (by omega)⟩ (z j)
    have last (v) : blocksCost o k v 0 (j + 1) = runCost o (k * j) k (v j) + blocksCost o k v 0 j := by
      rw [blocksCost, sumFrom_add, Nat.zero_add, sumFrom, sumFrom, Rat.add_zero, Rat.add_comm]; rfl
    rw [last, last]
    exact amortised_step (runCost_nonneg ..) large near.1 near.2.1 (ih (by omega))

/-- The seeds' blocks pay for both first potentials. -/
theorem Spreads.first_potentials (h : Spreads inner o m k first more y) (up : AscendsBelow (k * m) o)
    (inside : first + more < m) (z : Nat → Rat) :
    dist (y first) (o (k * first)) + dist (y (first + more)) (o (k * (first + more) + k - 1)) ≤
      blocksCost o k z first (more + 1) := by
  have left := (h.seeds first (by omega) (by omega)).ends up (block_within k (by omega)) (z first)
  have right := (h.seeds (first + more) (by omega) (by omega)).ends up (block_within k inside) (z (first + more))
  cases more with
  | zero => rwa [blocksCost, sumFrom, sumFrom, Rat.add_zero]
  | succ more =>
    refine Rat.le_trans ?_ (ends_le_sumFrom (fun _ => runCost_nonneg ..) first more)
    have : 0 ≤ dist (y first) (o (k * first + k - 1)) := Rat.abs_nonneg
    have : 0 ≤ dist (y (first + (more + 1))) (o (k * (first + (more + 1)))) := Rat.abs_nonneg
    clear h up inside; grind only

theorem Spreads.cost_le (h : Spreads inner o m k first more y) (up : AscendsBelow (k * m) o) (after : Nat)
    (sizes : 0 < k ∧ first + (more + 1) + after = m) (one : 1 ≤ inner)
    (left : inner + k * first ≤ ratio) (right : inner + k * after ≤ ratio) (z : Nat → Rat) :
    blocksCost o k y 0 m ≤ ratio * blocksCost o k z 0 m := by
  have parts (v) : blocksCost o k v 0 m =
      blocksCost o k v 0 first + blocksCost o k v first (more + 1) + blocksCost o k v (first + more + 1) after := by
    rw [← sizes.2, blocksCost, sumFrom_add, sumFrom_add, Nat.zero_add, Nat.zero_add]; rfl
  have enough {a : Rat} (large : inner + a ≤ ratio) : a ≤ ratio := by clear parts h up; grind only
  have before := h.left_cost up sizes.1 z first (by omega) (enough left)
  have beyond := h.right_cost up sizes.1 z after (first + more) (by omega) (enough right)
  have seeds : blocksCost o k y first (more + 1) ≤ inner * blocksCost o k z first (more + 1) := by
    rw [blocksCost, blocksCost, ← sumFrom_mul]
    exact sumFrom_mono fun j low high => (h.seeds j low high).cost_le one up (block_within k (by omega)) _
  have spare : 0 ≤ ratio - inner := by
    have : (0 : Rat) ≤ k * first := Rat.mul_nonneg Rat.natCast_nonneg Rat.natCast_nonneg
    clear parts h up enough; grind only
  have := Rat.mul_le_mul_of_nonneg_left (h.first_potentials up (by omega) z) spare
  have := Rat.mul_le_mul_of_nonneg_right left (c := dist (y first) (o (k * first))) Rat.abs_nonneg
  have := Rat.mul_le_mul_of_nonneg_right right (c := dist (y (first + more)) (o (k * (first + more) + k - 1))) Rat.abs_nonneg
  rw [parts, parts]
  clear parts h up enough sizes left right spare one; grind only

/-- Where there is no spare room, a rival's runs are the blocks. -/
theorem runsCost_full (z : Nat → Rat) {sizes : List Nat} (j : Nat) (fits : FitsInto sizes (List.replicate m k))
    (total : sizes.sum = k * m) : runsCost o z j (k * j) sizes = blocksCost o k z j m := by
  induction sizes generalizing m j with
  | nil => obtain rfl := (List.replicate_eq_nil_iff k).mp fits; rfl
  | cons size rest ih =>
    obtain ⟨c, member, le, fits⟩ := fits
    obtain ⟨some, rfl⟩ := List.mem_replicate.mp member
    obtain ⟨m, rfl⟩ := Nat.exists_eq_succ_of_ne_zero some
    rw [List.replicate_succ, List.erase_cons_head] at fits
    have := fits.bounds.2.1
    rw [List.sum_replicate_nat, Nat.mul_comm] at this
    rw [List.sum_cons, Nat.mul_succ] at total
    obtain rfl : size = c := by omega
    exact congrArg (_ + ·) (ih (j + 1) fits (by omega))

theorem sumFrom_le_blocksCost (y : Nat → Rat) (m : Nat) :
    sumFrom (fun r => dist (o r) (y (r / k))) 0 (k * m) ≤ blocksCost o k y 0 m := by
  induction m with
  | zero => exact Rat.le_refl
  | succ m ih =>
    rw [Nat.mul_succ, blocksCost, sumFrom_add, sumFrom_add, Nat.zero_add, Nat.zero_add, sumFrom, sumFrom, Rat.add_zero]
    refine Rat.le_trans (Rat.add_le_add_left.mpr (sumFrom_mono fun r low high => ?_)) (Rat.add_le_add_right.mpr ih)
    rw [Nat.div_eq_of_lt_le (Nat.mul_comm k m ▸ low) (by rwa [Nat.mul_comm, Nat.mul_succ])]
    exact Rat.le_refl

/-- **Social cost of a chain.** The ratio is the seeds' own, plus the number of agents on the longer side of them. -/
theorem socialRatio_of_chain {s : Setting} {rule : List Rat → List Rat} (m k first more after : Nat) (inner : Rat)
    (full : s.capacities = List.replicate m k) (agents : s.n = k * m) (sizes : 0 < k ∧ first + (more + 1) + after = m)
    (one : 1 ≤ inner) (left : inner + k * first ≤ ratio * 1) (right : inner + k * after ≤ ratio * 1)
    (h : ∀ x, s.Profile x → Spreads inner (sorted x) m k first more ((rule x)[·]!)) :
    RatioAtMost s (socialCost imposed) (fun x => socialCost imposed x (inBlocks s x (rule x))) ratio := by
  intro x rival profile allowed
  rw [Rat.mul_one] at left right
  have length := profile.1.trans agents
  obtain ⟨runs, z, fits, total, -, cheaper⟩ := runsSuffice_imposed s x rival profile.1 allowed
  have nonneg : 0 ≤ ratio := Rat.le_trans
    (Rat.add_nonneg (Rat.le_trans (by decide) one) (Rat.mul_nonneg Rat.natCast_nonneg Rat.natCast_nonneg)) left
  refine Rat.le_trans (socialCost_inBlocks s length _) <| Rat.le_trans (sumFrom_mono fun r _ _ => ?_) <|
    Rat.le_trans (sumFrom_le_blocksCost ((rule x)[·]!) m) <|
    Rat.le_trans ((h x profile).cost_le (sorted_ascendsBelow length) after sizes one left right z) <|
    Rat.mul_le_mul_of_nonneg_left (runsCost_full z 0 (full ▸ fits) (total.trans agents) ▸ cheaper) nonneg
  rw [full, blockOf_replicate (by omega)]
  exact Rat.le_refl

end

/-- On a numeric `count`, this unfolds to a conjunction. -/
def HoldsFrom (p : Nat → Prop) (start : Nat) : (count : Nat) → Prop
  | 0 => True
  | count + 1 => p start ∧ HoldsFrom p (start + 1) count

theorem HoldsFrom.all {p : Nat → Prop} {start stop : Nat} (count : Nat) (total : start + count = stop)
    (h : HoldsFrom p start count) (j : Nat) (low : start ≤ j) (high : j < stop) : p j := by
  induction count generalizing start with
  | zero => omega
  | succ count ih => if same : start = j then exact same ▸ h.1 else exact ih (by omega) h.2 (by omega)
