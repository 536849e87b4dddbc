import Play

/-! ## Groups of agents, and rivals that send whole groups or parts of them to a few hubs. -/

namespace Adversary

def sumN : Nat → (Nat → Nat) → Nat
  | 0, _ => 0
  | m + 1, f => sumN m f + f m

/-- `P` holds of every number below the given one. -/
def Below (P : Nat → Prop) : Nat → Prop
  | 0 => True
  | m + 1 => Below P m ∧ P m

theorem Below.all {P m} (h : Below P m) : ∀ j < m, P j := by
  induction m with
  | zero => nofun
  | succ m ih => exact Nat.forall_lt_succ_right.mpr ⟨ih h.1, h.2⟩

/-- The sum of the amounts whose entry has the key `g`. -/
def load {α} (key : α → Nat) (g : Nat) : List (Nat × α) → Nat
  | [] => 0
  | (amount, a) :: rest => if key a = g then amount + load key g rest else load key g rest

/-- The first so many agents come in runs, each with a size and a group. The last run is listed first. -/
inductive Runs (P : Nat → Nat → Prop) : Nat → List (Nat × Nat) → Prop
  | start : Runs P 0 []
  | next {rest} (low high size g : Nat) : low + size = high → (∀ i, low ≤ i → i < high → P g i) → Runs P low rest →
    Runs P high ((size, g) :: rest)

theorem Runs.groups {P n runs} (h : Runs P n runs) : ∃ group : Nat → Nat,
    (∀ i < n, P (group i) i) ∧ ∀ g, (List.range n).countP (group · == g) = load id g runs := by
  induction h with
  | start => exact ⟨id, nofun, fun _ => rfl⟩
  | next low _ size g sum all _ ih =>
    subst sum
    have ⟨group, holds, count⟩ := ih
    refine ⟨fun i => if i < low then group i else g, fun i hi => ?_, fun l => ?_⟩
    · dsimp only; split
      · exact holds i ‹_›
      · exact all i (by omega) hi
    · have late (i) : ¬ low + i < low := by omega
      rw [List.range_add, List.countP_append, List.countP_congr (q := (group · == l)) (by simp +contextual), count]
      by_cases same : g = l <;> simp [load, Function.comp_def, late, same, Nat.add_comm _ size]

/-- The agents of group `g` number `size g` and stand at `position g`, and `known g` holds where each is served. -/
structure Groups where
  (number : Nat) (size : Nat → Nat) (position : Nat → Rat) (known : Nat → Rat → Prop)

def Groups.of (sizes : List Nat) (positions : List Rat) (known : List (Rat → Prop)) : Groups :=
  ⟨sizes.length, (sizes.getD · 0), (positions.getD · 0), (known.getD · fun _ => True)⟩

variable {R : Rules} {ratio : Rat} {G : Play R ratio} {x : Nat → Rat} {C : Groups}

def Groups.Has (C : Groups) (G : Play R ratio) (x : Nat → Rat) (g i : Nat) : Prop :=
  g < C.number ∧ x i = C.position g ∧ C.known g (G.served x i)

/-- The groups describe the profile `x`. -/
def Census (G : Play R ratio) (x : Nat → Rat) (C : Groups) : Prop :=
  (∀ i, R.inside (x i)) ∧ ∃ group : Nat → Nat, (∀ i < R.n, C.Has G x (group i) i) ∧
    ∀ g < C.number, (List.range R.n).countP (group · == g) = C.size g

theorem Census.of_runs {runs} (hx : ∀ i, R.inside (x i)) (h : Runs (C.Has G x) R.n runs)
    (sizes : Below (fun g => load id g runs = C.size g) C.number) : Census G x C :=
  have ⟨group, holds, count⟩ := h.groups
  ⟨hx, group, holds, fun g hg => (count g).trans (sizes.all g hg)⟩

/-- If each owner has enough seats, each agent gets a seat of its own from the owner that it wants. -/
theorem exists_matching {α} [Inhabited α] (owner : α → Nat) (wanted : Nat → Nat) (n : Nat) (seats : List α)
    (enough : ∀ i < n, (List.range n).countP (wanted · == wanted i) ≤ seats.countP (owner · == wanted i)) :
    ∃ (seat : Nat → α) (rest : List α), (∀ i < n, owner (seat i) = wanted i) ∧
      seats.Perm ((List.range n).map seat ++ rest) := by
  induction n generalizing seats with
  | zero => exact ⟨default, seats, nofun, .refl _⟩
  | succ n ih =>
    simp only [List.range_succ, List.countP_append, List.countP_singleton] at enough
    have ⟨a, member, owns⟩ := (List.countP_pos_iff (l := seats) (p := (owner · == wanted n))).mp
      (by have := enough n (by omega); simp only [beq_self_eq_true, if_true] at this; omega)
    have owns : owner a = wanted n := by simpa using owns
    obtain ⟨before, after, rfl⟩ := List.append_of_mem member
    have ⟨seat, rest, right, perm⟩ := ih (before ++ after) fun i hi => by
      have := enough i (by omega)
      simp only [List.countP_append, List.countP_cons, owns] at this ⊢
      omega
    refine ⟨fun i => if i < n then seat i else a, rest, Nat.forall_lt_succ_right.mpr (by simp +contextual [*]), ?_⟩
    rw [List.range_succ, List.map_append, List.map_congr_left (g := seat) (by simp +contextual)]
    simpa using List.perm_middle.trans ((perm.cons a).trans List.perm_middle.symm)

/-- So many agents of a group go to a hub. -/
abbrev Delivery := Nat × Nat × Nat

def spread (l : List Delivery) : List (Nat × Nat) := l.flatMap fun d => List.replicate d.1 d.2

theorem count_spread (key : Nat × Nat → Nat) (g : Nat) (l : List Delivery) :
    (spread l).countP (key · == g) = load key g l := by
  induction l with
  | nil => rfl
  | cons d l ih => by_cases h : key d.2 = g <;> simp_all [spread, load, List.countP_replicate]

def Total.times : Total → Nat → Rat → Rat
  | social, amount, d => amount * d
  | max, _, d => d

def Total.deliver (t : Total) (d : Nat × Nat → Rat) : List Delivery → Rat
  | [] => 0
  | (amount, route) :: rest => t.op (t.times amount (d route)) (t.deliver d rest)

theorem Total.spread_le (t : Total) (d : Nat × Nat → Rat) (home away : List Delivery)
    (free : ∀ a ∈ spread home, d a = 0) : t.of ((spread (away ++ home)).map d) ≤ t.deliver d away := by
  induction away with
  | nil =>
    rw [List.nil_append]
    generalize spread home = l at free
    induction l with
    | nil => exact Rat.le_refl
    | cons a l ih =>
      have ⟨zero, rest⟩ := List.forall_mem_cons.mp free
      exact Rat.le_trans (op_le (c := 0) (zero ▸ Rat.le_refl) (ih rest)) (by cases t <;> simp only [deliver] <;> decide +kernel)
  | cons a away ih =>
    obtain ⟨amount, route⟩ := a
    show t.of ((List.replicate amount route ++ spread (away ++ home)).map d) ≤ t.op _ _
    induction amount with
    | zero => cases t <;> simp only [List.replicate, List.nil_append, op, times] <;> grind
    | succ amount more =>
      refine Rat.le_trans (op_le (a := d route) Rat.le_refl more) ?_
      cases t <;> simp only [op, times, Rat.natCast_add] <;> grind

/-- The facilities can be shared among the hubs, so that hub `h` has room for `loads h` agents. -/
def Shares (capacities : List Nat) (hubs : Nat) (loads : Nat → Nat) : Prop :=
  ∃ owner : Nat → Nat, ∀ h < hubs, loads h ≤ sumN capacities.length fun j => if owner j = h then capacities[j]! else 0

theorem Shares.of {capacities hubs loads} (owners : List Nat) (h : Below (fun h =>
    loads h ≤ sumN capacities.length fun j => if owners.getD j 0 = h then capacities[j]! else 0) hubs) :
    Shares capacities hubs loads := ⟨_, h.all⟩

theorem Shares.seats {capacities hubs loads n} (h : Shares capacities hubs loads) (hub : Nat → Nat)
    (enough : ∀ i < n, hub i < hubs ∧ (List.range n).countP (hub · == hub i) ≤ loads (hub i)) :
    ∃ f owner : Nat → Nat, Seats n capacities f ∧ ∀ i < n, owner (f i) = hub i := by
  have ⟨owner, room⟩ := h
  let seats (m) := (List.range m).flatMap fun j => List.replicate capacities[j]! j
  have count (p : Nat → Bool) (m) : (seats m).countP p = sumN m fun j => if p j then capacities[j]! else 0 := by
    induction m with
    | zero => rfl
    | succ m ih => simp only [seats, sumN, List.range_succ, List.flatMap_append, List.countP_append,
        List.flatMap_singleton, List.countP_replicate, ← ih]
  have one (j m) : sumN m (fun l => if l == j then capacities[l]! else 0) = if j < m then capacities[j]! else 0 := by
    induction m with
    | zero => rfl
    | succ m ih => rw [sumN, ih]; grind only
  have ⟨f, rest, owns, perm⟩ := exists_matching owner hub n (seats capacities.length) fun i hi =>
    Nat.le_trans (enough i hi).2 (by simpa only [count, beq_iff_eq] using room _ (enough i hi).1)
  refine ⟨f, owner, ⟨fun i hi => ?_, fun j hj => ?_⟩, owns⟩
  · have ⟨j, hj, same⟩ := List.mem_flatMap.mp (perm.mem_iff.mpr
      (List.mem_append_left _ (List.mem_map_of_mem (List.mem_range.mpr hi))))
    exact List.eq_of_mem_replicate same ▸ List.mem_range.mp hj
  · have := perm.countP_eq (· == j)
    rw [count, one, if_pos hj, List.countP_append, List.countP_map] at this
    exact this ▸ Nat.le_add_right ..

/-- **Hub rivals.** The deliveries of `home` cost nothing, so their amounts may be symbolic. -/
theorem Census.rival (census : Census G x C) (hubs : List Rat) (away home : List Delivery) (positive : 1 ≤ ratio)
    (free : home.map (C.position ·.2.1) = home.map (hubs.getD ·.2.2 0))
    (named : (away ++ home).all (·.2.2 < hubs.length))
    (all : Below (fun g => C.size g ≤ load (·.1) g (away ++ home)) C.number)
    (shares : Shares R.capacities hubs.length fun h => load (·.2) h (away ++ home)) :
    G.paid x ≤ ratio * R.total.deliver (fun a => dist (C.position a.1) (hubs.getD a.2 0)) away := by
  have ⟨hx, group, has, size⟩ := census
  have member {a l} (h : a ∈ spread l) : ∃ d ∈ l, a = d.2 :=
    have ⟨d, hd, same⟩ := List.mem_flatMap.mp h; ⟨d, hd, List.eq_of_mem_replicate same⟩
  have ⟨route, rest, right, perm⟩ := exists_matching (·.1) group R.n (spread (away ++ home)) fun i hi => by
    rw [size _ (has i hi).1, count_spread]; exact all.all _ (has i hi).1
  have ⟨f, owner, seats, owns⟩ := shares.seats (n := R.n) (route · |>.2) fun i hi => by
    have ⟨d, hd, same⟩ := member (perm.mem_iff.mpr (List.mem_append_left _ (List.mem_map_of_mem (List.mem_range.mpr hi))))
    refine ⟨by simpa [same] using List.all_eq_true.mp named d hd, ?_⟩
    rw [← count_spread, perm.countP_eq, List.countP_append, List.countP_map]
    exact Nat.le_add_right ..
  refine Rat.le_trans (G.within (fun j => hubs.getD (owner j) 0) hx seats) (Rat.mul_le_mul_of_nonneg_left
    (Rat.le_trans ?_ (R.total.spread_le _ home away fun a ha => ?_)) (Rat.le_trans (by decide) positive))
  · rw [R.total.of_perm (perm.map _), Total.cost]
    have range : ∀ i ∈ List.range R.n, i < R.n := fun _ => List.mem_range.mp
    generalize List.range R.n = l at range
    induction l with
    | nil => exact (R.total.le_of (fun _ => dist_nonneg _ _) _).1
    | cons i l ih =>
      have ⟨hi, others⟩ := List.forall_mem_cons.mp range
      exact Total.op_le (by simp only [owns i hi, right i hi, (has i hi).2.1, Rat.le_refl]) (ih others)
  · obtain ⟨d, hd, rfl⟩ := member ha
    simp only [List.map_inj_left.mp free d hd, dist, Rat.sub_self, Rat.abs_zero]

/-- A rival's cost may be replaced by a simpler one that is no less. -/
theorem simpler_cost {paid r r' : Rat} (h : paid ≤ ratio * r) (one : 1 ≤ ratio) (le : r ≤ r') : paid ≤ ratio * r' :=
  Rat.le_trans h (Rat.mul_le_mul_of_nonneg_left le (Rat.le_trans (by decide) one))

/-- A hypothesis that `omega` does not look into. -/
structure Hidden (p : Prop) : Prop where
  out : p

end Adversary
