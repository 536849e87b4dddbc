import Feasibility
import Truthfulness
import LowerBounds
import Ratios

/-! ## What an adversary knows of a mechanism. Profiles are functions here, of which the first `n` values count. -/

namespace Adversary

inductive Total | social | max

def Total.op : Total → Rat → Rat → Rat
  | social, a, b => a + b
  | max, a, b => Max.max a b

def Total.of (t : Total) (costs : List Rat) : Rat := costs.foldr t.op 0

/-- The objective if agent `i` stands at `x i` and is served at `y i`. -/
def Total.cost (t : Total) (n : Nat) (x y : Nat → Rat) : Rat := t.of ((List.range n).map fun i => dist (x i) (y i))

theorem dist_nonneg (a b : Rat) : 0 ≤ dist a b := Rat.abs_nonneg

theorem Total.op_le {t : Total} {a b c d : Rat} (h : a ≤ c) (h' : b ≤ d) : t.op a b ≤ t.op c d := by
  cases t <;> simp only [op] <;> grind

theorem Total.le_op {t : Total} {a b : Rat} (h : 0 ≤ a) (h' : 0 ≤ b) : a ≤ t.op a b ∧ b ≤ t.op a b := by
  cases t <;> simp only [op] <;> grind

theorem Total.of_le {α} {t : Total} {f g : α → Rat} {l : List α} (h : ∀ a ∈ l, f a ≤ g a) :
    t.of (l.map f) ≤ t.of (l.map g) := by
  induction l with
  | nil => exact Rat.le_refl
  | cons a l ih => exact op_le (h a (by simp)) (ih fun b hb => h b (by simp [hb]))

theorem Total.le_of {α} (t : Total) {f : α → Rat} (h : ∀ a, 0 ≤ f a) (l : List α) :
    0 ≤ t.of (l.map f) ∧ ∀ a ∈ l, f a ≤ t.of (l.map f) := by
  induction l with
  | nil => exact ⟨Rat.le_refl, nofun⟩
  | cons a l ih =>
    have ⟨one, rest⟩ := le_op (t := t) (h a) ih.1
    exact ⟨Rat.le_trans ih.1 rest, List.forall_mem_cons.mpr ⟨one, fun b hb => Rat.le_trans (ih.2 b hb) rest⟩⟩

theorem Total.of_perm (t : Total) {l l' : List Rat} (h : l.Perm l') : t.of l = t.of l' :=
  h.foldr_eq' (fun _ _ _ _ _ => by cases t <;> simp only [op] <;> grind) 0

/-- Giving agent `i` the facility `f i` respects the capacities. -/
def Seats (n : Nat) (capacities : List Nat) (f : Nat → Nat) : Prop :=
  (∀ i < n, f i < capacities.length) ∧ ∀ j < capacities.length, (List.range n).countP (f · == j) ≤ capacities[j]!

/-- The sizes, the domain, the class of mechanisms and the objective. -/
structure Rules where
  (n : Nat) (capacities : List Nat) (inside : Rat → Prop) (free anonymous : Bool) (total : Total)

/-- The answers of a feasible and truthful mechanism whose ratio is at most `ratio`. -/
structure Play (R : Rules) (ratio : Rat) where
  place : (Nat → Rat) → Nat → Rat
  facility : (Nat → Rat) → Nat → Nat
  seats {x} : (∀ i, R.inside (x i)) → Seats R.n R.capacities (facility x)
  no_gain {x y i j} : (∀ i, R.inside (x i)) → (∀ i, R.inside (y i)) → i < R.n → (∀ l < R.n, l ≠ i → x l = y l) →
    j = facility y i ∨ R.free ∧ j < R.capacities.length → dist (x i) (place x (facility x i)) ≤ dist (x i) (place y j)
  swaps {x y i j} : R.anonymous → (∀ i, R.inside (x i)) → i < R.n → j < R.n → y j = x i → y i = x j →
    (∀ l < R.n, l ≠ i → l ≠ j → x l = y l) → x i ≠ x j →
    dist (x i) (place y (facility y j)) = dist (x i) (place x (facility x i))
  within {x f} (y : Nat → Rat) : (∀ i, R.inside (x i)) → Seats R.n R.capacities f →
    R.total.cost R.n x (fun i => place x (facility x i)) ≤ ratio * R.total.cost R.n x fun i => y (f i)

variable {R : Rules} {ratio : Rat}

def Play.served (G : Play R ratio) (x : Nat → Rat) (i : Nat) : Rat := G.place x (G.facility x i)

def Play.paid (G : Play R ratio) (x : Nat → Rat) : Rat := R.total.cost R.n x (G.served x)

theorem Total.le_cost (t : Total) (n : Nat) (x y : Nat → Rat) :
    0 ≤ t.cost n x y ∧ ∀ i ∈ List.range n, dist (x i) (y i) ≤ t.cost n x y :=
  t.le_of (f := fun i => dist (x i) (y i)) (fun _ => dist_nonneg _ _) _

theorem listed_get {α} [Inhabited α] {n i : Nat} (x : Nat → α) (h : i < n) : ((List.range n).map x)[i]! = x i := by
  simp [h]

/-- How agents pay: each for the facility that `pick` gives, which is no worse than any that it may use. -/
structure Service (s : Setting) (free : Bool) (cost : Outcome → Nat → Rat → Rat) where
  pick : Outcome → Nat → Rat → Nat
  pays {o} (i v) : s.Allows o → cost o i v = dist v o.locations[pick o i v]!
  seats {o} (x : Nat → Rat) : s.Allows o → Seats s.n s.capacities fun i => pick o i (x i)
  best {o i j} (v w) : s.Allows o → i < s.n → j = pick o i w ∨ free ∧ j < s.capacities.length →
    cost o i v ≤ dist v o.locations[j]!
  assigned {o i} (v) : s.Allows o → i < s.n → cost o i v ≤ imposed o i v

theorem seats_of_allows {s : Setting} {o : Outcome} (h : s.Allows o) : Seats s.n s.capacities (o.assignment[·]!) := by
  have ⟨_, length, below, room, _⟩ := h
  have all : (List.range s.n).map (o.assignment[·]!) = o.assignment :=
    List.ext_getElem (by simp [length]) fun i _ hi => by simp [hi]
  refine ⟨fun i hi => below _ (by simp [length, hi]), fun j hj => ?_⟩
  have := room j hj
  rwa [← all, List.count, List.countP_map] at this

def imposedService (s : Setting) : Service s false imposed where
  pick o i _ := o.assignment[i]!
  pays _ _ _ := rfl
  seats _ := seats_of_allows
  best _ _ _ _ h := by rcases h with rfl | ⟨⟨⟩, _⟩; exact Rat.le_refl
  assigned _ _ _ := Rat.le_refl

/-- **Adversary.** A mechanism of the class gives a `Play`. -/
theorem exists_play {s : Setting} {free cost} {mechanism : List Rat → Outcome} (S : Service s free cost)
    (inside : Rat → Prop) (anonymous : Bool) (t : Total) (domain : ∀ v, inside v → s.InDomain v)
    (anywhere : s.sites = none) (counts : ∀ x, s.counts x) (feasible : Feasible s s.Allows mechanism)
    (truthful : Truthful s cost mechanism) (swaps : anonymous → SwapsCosts s cost mechanism)
    (within : RatioAtMost s (fun x o => t.of ((List.range x.length).map fun i => cost o i x[i]!))
      (fun x => t.of ((List.range x.length).map fun i => cost (mechanism x) i x[i]!)) ratio) :
    Nonempty (Play ⟨s.n, s.capacities, inside, free, anonymous, t⟩ (max ratio 0)) := by
  let X (x : Nat → Rat) := (List.range s.n).map x
  have get {i} (x) (h : i < s.n) : (X x)[i]! = x i := listed_get x h
  have profile {x} (h : ∀ i, inside (x i)) : s.Profile (X x) :=
    ⟨by simp [X], List.forall_mem_map.mpr fun i _ => domain _ (h i), counts _⟩
  have allowed {x : Nat → Rat} (h : ∀ i, inside (x i)) := feasible _ (profile h)
  have same {l : List Rat} {y : Nat → Rat} (length : l.length = s.n) (h : ∀ i (hi : i < l.length), l[i] = y i) : l = X y :=
    List.ext_getElem (by simp [X, length]) fun i hi _ => by simp [X, h]
  refine ⟨fun x j => (mechanism (X x)).locations[j]!, fun x i => S.pick (mechanism (X x)) i (x i),
    fun hx => S.seats _ (allowed hx), fun {x y i j} hx hy hi others hj => ?_,
    fun {x y i j} ha hx hi hj yj yi others ne => ?_, fun {x f} y hx hf => ?_⟩
  · have h := truthful _ i (y i) (profile hx) hi (domain _ (hy i))
    rw [get x hi, S.pays _ _ (allowed hx), same (l := (X x).set i (y i)) (y := y) (by simp [X]) fun l hl => by
      have := others l (by simpa [X] using hl)
      simp only [X, List.getElem_set, List.getElem_map, List.getElem_range]; grind only] at h
    exact Rat.le_trans h (S.best _ _ (allowed hy) hi hj)
  · have h := swaps ha _ i j (profile hx) hi hj (by rwa [get x hi, get x hj])
    have swapped : ((X x).set i (x j)).set j (x i) = X y := same (by simp [X]) fun l hl => by
      have := others l (by simpa [X] using hl)
      simp only [X, List.getElem_set, List.getElem_map, List.getElem_range]; grind only
    have other : s.Allows (mechanism (X y)) := feasible _ ⟨by simp [X], fun v hv => by
      rw [← swapped] at hv
      rcases List.mem_or_eq_of_mem_set hv with hv | rfl
      · rcases List.mem_or_eq_of_mem_set hv with hv | rfl
        · exact (profile hx).2.1 v hv
        · exact domain _ (hx j)
      · exact domain _ (hx i), counts _⟩
    rw [get x hi, get x hj, swapped, S.pays _ _ (allowed hx), S.pays _ _ other] at h
    simpa only [yj] using h
  · let rival : Outcome := ⟨(List.range s.capacities.length).map y, (List.range s.n).map f⟩
    have fits : s.Allows rival := ⟨by simp [rival], by simp [rival],
      List.forall_mem_map.mpr fun i hi => hf.1 i (List.mem_range.mp hi),
      fun j hj => by rw [List.count, List.countP_map]; exact hf.2 j hj, by simp [anywhere]⟩
    have h := within _ rival (profile hx) fits
    simp only [(profile hx).1] at h
    have low := (t.le_of (f := fun i => cost rival i (X x)[i]!)
      (fun i => by rw [S.pays _ _ fits]; exact dist_nonneg _ _) (List.range s.n)).1
    refine Rat.le_trans (Total.of_le fun i hi => ?_) (Rat.le_trans h (Rat.le_trans
      (Rat.mul_le_mul_of_nonneg_right (b := max ratio 0) (by grind only [Rat.max_def]) low)
      (Rat.mul_le_mul_of_nonneg_left (Total.of_le fun i hi => ?_) (by grind only [Rat.max_def]))))
    all_goals have hi : i < s.n := List.mem_range.mp hi
    · rw [get x hi, S.pays _ _ (allowed hx)]; exact Rat.le_refl
    · have := S.assigned (x i) fits hi
      rw [get x hi]
      rwa [imposed, Outcome.servedAt, listed_get f hi, listed_get y (hf.1 i hi)] at this

/-- A mechanism below the bound has a slack. -/
theorem Play.exists_slack {bound : Rat} (G : Play R (max ratio 0)) (below : ratio < bound)
    (above : 1 < bound ∨ 1 ≤ max ratio 0) :
    ∃ slack : Rat, 0 < slack ∧ slack ≤ 1/100 ∧ 1 ≤ bound - slack ∧ Nonempty (Play R (bound - slack)) := by
  obtain ⟨slack, h, small, one, le⟩ :
      ∃ slack : Rat, 0 < slack ∧ slack ≤ 1/100 ∧ 1 ≤ bound - slack ∧ max ratio 0 ≤ bound - slack :=
    ⟨min (1/100) (bound - max ratio 1), by
      have : (0 : Rat) < 1/100 := by decide +kernel
      generalize (1/100 : Rat) = cap at this
      grind only [Rat.max_def, Rat.min_def]⟩
  exact ⟨slack, h, small, one, ⟨G.place, G.facility, G.seats, G.no_gain, G.swaps, fun y hx hf =>
    Rat.le_trans (G.within y hx hf) (Rat.mul_le_mul_of_nonneg_right le (Total.le_cost ..).1)⟩⟩

/-- **Linear slack.** -/
theorem margin {paid bound slack r : Rat} (h : paid ≤ (bound - slack) * r) (positive : 0 < slack) (e : Rat) :
    e ≤ r → paid ≤ bound * r - e * slack := fun le => by
  have := Rat.mul_le_mul_of_nonneg_right le (Rat.le_of_lt positive)
  grind only

theorem strict_margin {paid bound slack r : Rat} (h : paid ≤ (bound - slack) * r) (positive : 0 < slack) :
    0 < r → paid < bound * r := fun lt => by
  have := Rat.mul_pos positive lt
  grind only

theorem Play.truthful (G : Play R ratio) {x y i v} (hx : ∀ i, R.inside (x i)) (hy : ∀ i, R.inside (y i)) (hi : i < R.n)
    (others : ∀ l < R.n, l ≠ i → x l = y l) (at_v : x i = v) : dist v (G.served x i) ≤ dist v (G.served y i) :=
  at_v ▸ G.no_gain hx hy hi others (.inl rfl)

theorem Play.anonymous (G : Play R ratio) {x y i j v w} (h : R.anonymous) (hx : ∀ i, R.inside (x i)) (hi : i < R.n)
    (hj : j < R.n) (others : ∀ l < R.n, l ≠ i → l ≠ j → x l = y l) (xi : x i = v) (xj : x j = w) (yi : y i = w)
    (yj : y j = v) : v < w ∨ w < v → dist v (G.served y j) = dist v (G.served x i) := fun ne => by
  subst xi xj
  exact G.swaps h hx hi hj yj yi others fun eq => by simp [eq, Rat.lt_irrefl] at ne

/-- Among some of the first `n` agents, one has the largest key. -/
theorem exists_best (key : Nat → Rat) (P : Nat → Prop) (n : Nat) (some : ∃ i < n, P i) :
    ∃ i < n, P i ∧ ∀ l < n, P l → key l ≤ key i := by
  induction n with
  | zero => simp at some
  | succ n ih =>
    by_cases earlier : ∃ i < n, P i
    · have ⟨i, hi, p, best⟩ := ih earlier
      by_cases h : P n ∧ key i ≤ key n
      · exact ⟨n, by omega, h.1, fun l _ _ => by have := best l; grind only⟩
      · exact ⟨i, by omega, p, fun l _ _ => by have := best l; grind only⟩
    · exact ⟨n, by omega, by grind only, by grind only⟩

theorem exists_best_between (key : Nat → Rat) (low high : Nat) (h : low < high) :
    ∃ i, low ≤ i ∧ i < high ∧ ∀ l, low ≤ l → l < high → key l ≤ key i :=
  have ⟨i, hi, lo, best⟩ := exists_best key (low ≤ ·) high ⟨low, h, Nat.le_refl _⟩
  ⟨i, lo, hi, fun l a b => best l b a⟩

/-! Profiles are written as nested `if`s, and these take them apart. -/

theorem ite_eq_of {c : Prop} [Decidable c] {a b v : Rat} (yes : c → a = v) (no : ¬ c → b = v) :
    (if c then a else b) = v := by split <;> simp [*]

theorem eq_ite_of {c : Prop} [Decidable c] {a b v : Rat} (yes : c → v = a) (no : ¬ c → v = b) :
    v = if c then a else b := (ite_eq_of (fun h => (yes h).symm) fun h => (no h).symm).symm

theorem ite_inside {c : Prop} [Decidable c] (inside : Rat → Prop) {a b : Rat} (yes : inside a) (no : inside b) :
    inside (if c then a else b) := by split <;> assumption

theorem exists_profile (inside : Rat → Prop) (f : Nat → Rat) (h : ∀ i, inside (f i)) :
    ∃ x : Nat → Rat, (∀ i, inside (x i)) ∧ ∀ i, x i = f i := ⟨f, h, fun _ => rfl⟩

end Adversary
