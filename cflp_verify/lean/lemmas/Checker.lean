import SizeArith

/-! ## A checker for piecewise-linear arithmetic, and its soundness.

A certificate derives *nogoods*: sets of literals that cannot all be true. Each is given with a proof, or is a set of
inequalities whose weighted sum is `0 < 0`, or follows from earlier ones by unit propagation. Sets, sums and lists are
packed into natural numbers, and recursion is spelled out, because that is what the kernel evaluates quickly. -/

namespace Checker
noncomputable section

inductive Table (α : Type) | one (a : α) | two (middle : Nat) (left right : Table α)

abbrev Table.get {α} (t : Table α) (i : Nat) : α :=
  t.rec (fun a => a) fun middle _ _ left right => (Nat.ble middle i).rec left right

inductive Term
  | var (i : Nat) | num (q : Rat) | add (a b : Term) | sub (a b : Term) | neg (a : Term)
  | mul (q : Rat) (a : Term) | mulBy (a : Term) (q : Rat) | div (a : Term) (q : Rat)

abbrev Term.eval (v : Table Rat) (t : Term) : Rat :=
  t.rec v.get (fun q => q) (fun _ _ a b => a + b) (fun _ _ a b => a - b) (fun _ a => -a)
    (fun q _ a => q * a) (fun _ q a => a * q) (fun _ q a => a / q)

inductive Atom | le (a b : Term) | lt (a b : Term) | prop (i : Nat)

abbrev Atom.Holds (v : Table Rat) (props : Table Prop) (atom : Atom) : Prop :=
  atom.rec (fun a b => a.eval v ≤ b.eval v) (fun a b => a.eval v < b.eval v) props.get

/-- `x` is a sum of the `v i`, with coefficients up to `size` that are the digits of `code`. -/
inductive Codes (base : Nat) : (Nat → Rat) → (code size : Nat) → (x : Rat) → Prop
  | zero {v size} : Codes base v 0 size 0
  | digit {v code size x} (c : Nat) : c ≤ size → Codes base (fun i => v (i + 1)) code size x →
    Codes base v (c + base * code) size (c * v 0 + x)

section
variable {base a b s t : Nat} {v : Nat → Rat} {x y : Rat}

theorem Codes.cast (h : Codes base v a s x) (code : a = b) (value : x = y) : Codes base v b s y := code ▸ value ▸ h

theorem Codes.mono (h : Codes base v a s x) (le : s ≤ t) : Codes base v a t x := by
  induction h with
  | zero => exact .zero
  | digit c small _ ih => exact .digit c (Nat.le_trans small le) (ih le)

theorem Codes.first (h : Codes base v a s x) : ∃ c code y, c ≤ s ∧ a = c + base * code ∧ x = c * v 0 + y ∧
    Codes base (fun i => v (i + 1)) code s y := by
  cases h with
  | zero => exact ⟨0, 0, 0, Nat.zero_le _, rfl, by simp [Rat.add_zero], .zero⟩
  | digit c small rest => exact ⟨c, _, _, small, rfl, rfl, rest⟩

theorem Codes.add (w : Nat) (h : Codes base v a s x) (other : Codes base v b t y) :
    Codes base v (w * a + b) (w * s + t) (w * x + y) := by
  induction h generalizing b y with
  | zero => exact (other.mono (Nat.le_add_left ..)).cast (by simp) (by simp [Rat.zero_add])
  | digit c small _ ih =>
    obtain ⟨d, _, _, le, rfl, rfl, rest⟩ := other.first
    refine (Codes.digit (w * c + d) (Nat.add_le_add (Nat.mul_le_mul_left w small) le) (ih rest)).cast ?_ ?_
    · simp only [Nat.mul_add]; ac_rfl
    · simp only [Rat.natCast_add, Rat.natCast_mul, Rat.mul_add, Rat.add_mul, Rat.mul_assoc, Rat.add_assoc,
        Rat.add_left_comm]

theorem Codes.unit (i : Nat) : Codes base v (base ^ i) 1 (v i) := by
  induction i generalizing v with
  | zero => exact (Codes.digit 1 (Nat.le_refl _) .zero).cast rfl (by simp [Rat.add_zero])
  | succ i ih => exact (Codes.digit 0 (Nat.zero_le _) ih).cast (by simp [Nat.pow_succ']) (by simp [Rat.zero_add])

theorem Codes.unique (h : Codes base v a s x) (other : Codes base v b s y) (same : a = b) (fits : s < base) :
    x = y := by
  have digits {c d p q : Nat} (hc : c < base) (hd : d < base) (e : c + base * p = d + base * q) : c = d ∧ p = q := by
    have : c = d := by simpa [Nat.mod_eq_of_lt hc, Nat.mod_eq_of_lt hd] using congrArg (· % base) e
    exact ⟨this, Nat.eq_of_mul_eq_mul_left (Nat.zero_lt_of_lt hc) (Nat.add_left_cancel (this ▸ e))⟩
  induction h generalizing b y with
  | zero =>
    induction other with
    | zero => rfl
    | digit d le _ ih =>
      obtain ⟨rfl, e⟩ := digits (p := 0) (Nat.zero_lt_of_lt fits) (Nat.lt_of_le_of_lt le fits) same
      simp [← ih e fits, Rat.add_zero]
  | digit c small _ ih =>
    obtain ⟨d, _, _, le, rfl, rfl, rest⟩ := other.first
    obtain ⟨rfl, e⟩ := digits (Nat.lt_of_le_of_lt small fits) (Nat.lt_of_le_of_lt le fits) same
    rw [ih rest e fits]
end

/-- The codes of what is added and of what is subtracted. Digit 0 is the constant. -/
structure Row where (plus minus size : Nat)

def Row.Is (base : Nat) (v : Table Rat) (r : Row) (x : Rat) : Prop :=
  ∃ p m, Codes base (Nat.rec 1 fun i _ => v.get i) r.plus r.size p ∧
    Codes base (Nat.rec 1 fun i _ => v.get i) r.minus r.size m ∧ x + m = p

def Row.zero : Row := ⟨0, 0, 0⟩
def Row.neg (r : Row) : Row := ⟨r.minus, r.plus, r.size⟩
def Row.add (w : Nat) (r s : Row) : Row :=
  ⟨(w.mul r.plus).add s.plus, (w.mul r.minus).add s.minus, (w.mul r.size).add s.size⟩

/-- A row over a denominator. -/
structure Linear where (row : Row) (den : Nat)

def Linear.Is (base : Nat) (v : Table Rat) (l : Linear) (x : Rat) : Prop := 0 < l.den ∧ l.row.Is base v (l.den * x)

def Linear.neg (l : Linear) : Linear := ⟨l.row.neg, l.den⟩
def Linear.add (l k : Linear) : Linear := ⟨.add k.den l.row (.add l.den k.row .zero), l.den.mul k.den⟩
def Linear.mul (q : Rat) (l : Linear) : Linear :=
  ⟨q.num.rec (fun n => .add n l.row .zero) (fun n => .add n.succ l.row.neg .zero), q.den.mul l.den⟩

def Term.linear (base : Nat) (t : Term) : Linear :=
  t.rec (fun i => ⟨⟨base.pow i.succ, 0, 1⟩, 1⟩) (fun q => .mul q ⟨⟨1, 0, 1⟩, 1⟩) (fun _ _ a b => a.add b)
    (fun _ _ a b => a.add b.neg) (fun _ a => a.neg) (fun q _ a => a.mul q) (fun _ q a => a.mul q) fun _ q a => a.mul q⁻¹

section
variable {base : Nat} {v : Table Rat} {x y : Rat} {r s : Row} {l k : Linear}

theorem swap (a b c : Rat) : a * (b * c) = b * (a * c) := by rw [← Rat.mul_assoc, Rat.mul_comm a, Rat.mul_assoc]
theorem Row.Is.cast (h : r.Is base v x) (e : x = y) : r.Is base v y := e ▸ h
theorem Row.zero_is : Row.zero.Is base v 0 := ⟨0, 0, .zero, .zero, Rat.add_zero _⟩

theorem Row.Is.neg : r.Is base v x → r.neg.Is base v (-x)
  | ⟨p, m, hp, hm, e⟩ => ⟨m, p, hm, hp, by rw [← e, ← Rat.add_assoc, Rat.neg_add_cancel, Rat.zero_add]⟩

theorem Row.Is.add (w : Nat) : r.Is base v x → s.Is base v y → (Row.add w r s).Is base v (w * x + y)
  | ⟨_, _, hp, hm, e⟩, ⟨_, _, hq, hn, f⟩ =>
    ⟨_, _, hp.add w hq, hm.add w hn, by simp only [← e, ← f, Rat.mul_add, Rat.add_assoc, Rat.add_left_comm]⟩

theorem Linear.Is.neg (h : l.Is base v x) : l.neg.Is base v (-x) := ⟨h.1, h.2.neg.cast (Rat.mul_neg ..).symm⟩

theorem Linear.Is.add (h : l.Is base v x) (g : k.Is base v y) : (l.add k).Is base v (x + y) :=
  ⟨Nat.mul_pos h.1 g.1, (h.2.add _ (g.2.add _ Row.zero_is)).cast <| by
    simp only [Linear.add, Nat.mul_eq, Rat.natCast_mul, Rat.mul_add, Rat.add_zero, Rat.mul_assoc, swap k.den]⟩

theorem Linear.Is.mul (q : Rat) (h : l.Is base v x) : (l.mul q).Is base v (q * x) := by
  have whole : q.num = q * q.den := by
    rw [← Rat.div_mul_cancel (a := q.num) (b := q.den) (by simp [q.den_nz]), ← Rat.mkRat_eq_div, Rat.mkRat_self]
  refine ⟨Nat.mul_pos q.den_pos h.1, Row.Is.cast (x := q.num * (l.den * x) + 0) ?_ ?_⟩
  · unfold Linear.mul
    cases q.num with
    | ofNat n => exact h.2.add n Row.zero_is
    | negSucc n => exact (h.2.neg.add n.succ Row.zero_is).cast (by rw [Rat.mul_neg, ← Rat.neg_mul]; rfl)
  · simp only [Linear.mul, Nat.mul_eq, Rat.natCast_mul, whole, Rat.add_zero, Rat.mul_assoc, swap q]

theorem Term.linear_is (t : Term) : (t.linear base).Is base v (t.eval v) := by
  have unit (i) : Linear.Is base v ⟨⟨base ^ i, 0, 1⟩, 1⟩ (Nat.rec 1 (fun i _ => v.get i) i) :=
    ⟨Nat.one_pos, _, 0, .unit i, .zero, (Rat.add_zero _).trans (Rat.one_mul _)⟩
  have cast {l : Linear} {x y} (h : l.Is base v x) (e : y = x) : l.Is base v y := e ▸ h
  induction t with
  | var i => exact unit (i + 1)
  | num q => exact cast ((unit 0).mul q) (Rat.mul_one q).symm
  | add _ _ a b => exact a.add b
  | sub _ _ a b => exact cast (a.add b.neg) (Rat.sub_eq_add_neg ..)
  | neg _ a => exact a.neg
  | mul q _ a => exact a.mul q
  | mulBy _ q a => exact cast (a.mul q) (Rat.mul_comm ..)
  | div _ q a => exact cast (a.mul q⁻¹) (Rat.mul_comm _ q⁻¹)
end

/-- A row that is at least 0, and above 0 unless `strict` is 0. -/
structure Bound where (row : Row) (strict : Nat)

def Bound.Holds (base : Nat) (v : Table Rat) (b : Bound) : Prop :=
  ∃ x, b.row.Is base v x ∧ 0 ≤ x ∧ (0 < b.strict → 0 < x)

def below (base strict : Nat) (a b : Term) : Bound := ⟨((b.sub a).linear base).row, strict⟩

def Atom.bound (base : Nat) (atom : Atom) (holds : Bool) : Bound :=
  atom.rec (fun a b => holds.rec (below base 1 b a) (below base 0 a b))
    (fun a b => holds.rec (below base 0 b a) (below base 1 a b)) fun _ => ⟨.zero, 0⟩

theorem zero_holds {base v} : Bound.Holds base v ⟨.zero, 0⟩ := ⟨0, Row.zero_is, Rat.le_refl, nofun⟩

theorem Atom.bound_holds {base v props} (atom : Atom) {holds : Bool} (h : atom.Holds v props ↔ holds) :
    (atom.bound base holds).Holds base v := by
  have weak {a b : Term} (le : a.eval v ≤ b.eval v) : (below base 0 a b).Holds base v :=
    ⟨_, (b.sub a).linear_is.2, Rat.mul_nonneg Rat.natCast_nonneg ((Rat.le_iff_sub_nonneg ..).mp le), nofun⟩
  have strict {a b : Term} (lt : a.eval v < b.eval v) : (below base 1 a b).Holds base v :=
    have is := (b.sub a).linear_is (base := base) (v := v)
    have := Rat.mul_pos (Rat.natCast_pos.mpr is.1) ((Rat.lt_iff_sub_pos ..).mp lt)
    ⟨_, is.2, Rat.le_of_lt this, fun _ => this⟩
  cases atom <;> cases holds
  · exact strict (Rat.not_le.mp (mt h.mp nofun))
  · exact weak (h.mpr rfl)
  · exact weak (Rat.not_lt.mp (mt h.mp nofun))
  · exact strict (h.mpr rfl)
  all_goals exact zero_holds

/-- Literal `2 * i` says that `P i` holds, and literal `2 * i + 1` that it does not. A set has a bit for each. -/
def Literal (P : Nat → Prop) (l : Nat) : Prop := P (l / 2) ↔ l % 2 = 0
def AllTrue (P : Nat → Prop) (set : Nat) : Prop := ∀ l, set.testBit l → Literal P l

def put (l set : Nat) : Nat := set.lor (Nat.pow 2 l)
def within (small large : Nat) : Bool := (large.lor small).beq large

/-- `next n`, with `n` evaluated first, so that the kernel finds in its cache what it has computed for `n` before. -/
def force (n : Nat) (next : Nat → Bool) : Bool := n.rec (next 0) fun m _ => next m.succ

section
variable {P : Nat → Prop} {l a b : Nat}

theorem force_eq (n : Nat) (next : Nat → Bool) : force n next = next n := by cases n <;> rfl
attribute [irreducible] force

theorem both {p q : Bool} (h : (p.rec false q : Bool) = true) : p = true ∧ q = true := by
  cases p; cases h; exact ⟨rfl, h⟩

theorem allTrue_put : AllTrue P (put l a) ↔ AllTrue P a ∧ Literal P l := by
  simp [AllTrue, put, Nat.testBit_two_pow, or_imp, forall_and]

theorem AllTrue.within (h : AllTrue P b) (inside : within a b) : AllTrue P a :=
  fun l bit => h l (by rw [← Nat.eq_of_beq_eq_true inside]; simp [bit])

theorem Literal.opposite (h : ¬ Literal P l) : Literal P (l ^^^ 1) := by
  have parity : (l ^^^ 1) % 2 = 0 ↔ ¬ l % 2 = 0 := by have := @Nat.xor_mod_two_eq_one l 1; omega
  rw [Literal, Nat.xor_div_two, Nat.xor_zero, parity]
  exact ⟨fun yes even => h (iff_of_true yes even),
    fun odd => Classical.byContradiction fun no => h (iff_of_false no odd)⟩
end

/-- Adds up the literals in `code`, each with its weight, and tests whether that gives `0 < 0`. -/
def sumFails (base : Nat) (bound : Nat → Bound) (set fuel : Nat) : (code plus minus size strict : Nat) → Bool :=
  fuel.rec (fun _ plus minus size strict => plus.beq minus && size.blt base && Nat.blt 0 strict)
    fun _ next code plus minus size strict => force (code.mod 4096) fun l =>
      (within (put l 0) set).rec false <|
        next ((code.div 4096).div base) ((((code.div 4096).mod base).mul (bound l).row.plus).add plus)
          ((((code.div 4096).mod base).mul (bound l).row.minus).add minus)
          ((((code.div 4096).mod base).mul (bound l).row.size).add size)
          ((((code.div 4096).mod base).mul (bound l).strict).add strict)

theorem sumFails_sound {base v P bound set fuel code plus minus size strict} (all : AllTrue P set)
    (bounds : ∀ l, Literal P l → (bound l).Holds base v)
    (h : sumFails base bound set fuel code plus minus size strict) :
    ¬ Bound.Holds base v ⟨⟨plus, minus, size⟩, strict⟩ := by
  induction fuel generalizing code plus minus size strict with
  | zero =>
    intro ⟨x, ⟨p, m, hp, hm, e⟩, _, positive⟩
    replace h : (_ && _ && _) = true := h
    simp only [Bool.and_eq_true, Nat.beq_eq, Nat.blt_eq] at h
    have := (Rat.add_lt_add_right (c := m)).mpr (positive h.2)
    rw [e, Rat.zero_add, hp.unique hm h.1.1 h.1.2] at this
    exact Rat.lt_irrefl this
  | succ _ ih =>
    intro ⟨y, hy, y0, y1⟩
    obtain ⟨inside, rest⟩ := both ((force_eq ..).symm.trans h)
    obtain ⟨x, hx, x0, x1⟩ := bounds _ (allTrue_put.mp (all.within inside)).2
    generalize (code.div 4096).mod base = w at rest
    have := Rat.mul_nonneg (Rat.natCast_nonneg (a := w)) x0
    refine ih rest ⟨_, hx.add w hy, Rat.add_nonneg this y0, fun some => ?_⟩
    rcases Nat.add_pos_iff_pos_or_pos.mp some with new | old
    · have := Rat.mul_pos (Rat.natCast_pos.mpr (Nat.pos_of_mul_pos_right new)) (x1 (Nat.pos_of_mul_pos_left new))
      grind only
    · have := y1 old
      grind only

/-- Each earlier nogood in `code` lacks one literal, whose opposite joins the set, until one lacks none. -/
def propagates (nogood : Nat → Nat) (limit fuel : Nat) : (code set : Nat) → Bool :=
  fuel.rec (fun code set => code.blt limit && within (nogood code) set)
    fun _ next code set => force ((code.div 4096).mod 65536) fun i =>
      (i.succ.ble limit).rec false <| (within (nogood i) (put (code.mod 4096) set)).rec false <|
        next (code.div 268435456) (put ((code.mod 4096).xor 1) set)

theorem propagates_sound {P nogood limit fuel code set} (earlier : ∀ i < limit, ¬ AllTrue P (nogood i))
    (h : propagates nogood limit fuel code set) : ¬ AllTrue P set := by
  induction fuel generalizing code set with
  | zero =>
    have ⟨old, inside⟩ := Bool.and_eq_true_iff.mp h
    exact fun all => earlier _ (Nat.le_of_ble_eq_true old) (all.within inside)
  | succ _ ih =>
    obtain ⟨old, h⟩ := both ((force_eq ..).symm.trans h)
    obtain ⟨inside, rest⟩ := both h
    exact fun all => ih rest <| allTrue_put.mpr ⟨all, .opposite fun last =>
      earlier _ (Nat.le_of_ble_eq_true old) ((allTrue_put.mpr ⟨all, last⟩).within inside)⟩

/-- A nogood that is given with its proof. -/
inductive Given | done | yes (atom : Nat) (rest : Given) | no (atom : Nat) (rest : Given)

abbrev Given.Holds (P : Nat → Prop) (g : Given) : Prop :=
  g.rec False (fun i _ rest => P i → rest) fun i _ rest => ¬ P i → rest

def Given.set (g : Given) : Nat := g.rec 0 (fun i _ => put (2 * i)) fun i _ => put (2 * i + 1)

theorem Given.sound {P} {g : Given} (h : g.Holds P) (all : AllTrue P g.set) : False := by
  induction g with
  | done => exact h
  | yes i _ ih => have ⟨rest, l⟩ := allTrue_put.mp all; exact ih (h (by simpa [Literal] using l)) rest
  | no i _ ih =>
    have ⟨rest, l⟩ := allTrue_put.mp all
    exact ih (h (by simpa [Literal, Nat.mul_add_div] using l)) rest

abbrev Table.Each {α} (p : α → Prop) (t : Table α) : Prop := t.rec p fun _ _ _ left right => left ∧ right

/-- Tests each entry together with a number that is at most its index. -/
def Table.all {α} (test : α → Nat → Bool) (t : Table α) : Nat → Bool :=
  t.rec test fun middle _ _ left right first => (left first).rec false (right middle)

theorem Table.get_two {α} (middle : Nat) (left right : Table α) (i : Nat) :
    (two middle left right).get i = if middle ≤ i then right.get i else left.get i := by
  simp only [← Nat.ble_eq, get]; cases middle.ble i <;> rfl

theorem Table.Each.get {α p} {t : Table α} (h : t.Each p) (i : Nat) : p (t.get i) := by
  induction t with
  | one => exact h
  | two _ _ _ left right => rw [get_two]; split; exact right h.2; exact left h.1

theorem Table.all_get {α test first i} {t : Table α} (h : t.all test first) (le : first ≤ i) :
    ∃ j ≤ i, test (t.get i) j := by
  induction t generalizing first with
  | one => exact ⟨first, le, h⟩
  | two _ _ _ left right => rw [get_two]; split; exact right (both h).2 ‹_›; exact left (both h).1 le

inductive Step | given (set index : Nat) | sum (set length code : Nat) | chain (set length code : Nat)

def Step.set (s : Step) : Nat := s.rec (fun set _ => set) (fun set _ _ => set) fun set _ _ => set

/-- Whether every step is right, and step `last` shows that atom 0 cannot fail. -/
def check (atoms : Table Atom) (given : Table Given) (base last : Nat) (steps : Table Step) : Bool :=
  within (steps.get last).set 2 && steps.all (fun step limit => step.rec
    (fun set index => within (given.get index).set set)
    (fun set length code =>
      sumFails base (fun l => (atoms.get (l.div 2)).bound base ((l.mod 2).beq 0)) set length code 0 0 0 0)
    (fun set length code => propagates (fun i => (steps.get i).set) limit length code set)) 0

/-- **Soundness.** If the given nogoods hold and the check passes, then atom 0 holds. -/
theorem sound (atoms : Table Atom) (given : Table Given) (v : Table Rat) (props : Table Prop)
    (proofs : given.Each (Given.Holds fun i => (atoms.get i).Holds v props)) (base last : Nat) (steps : Table Step)
    (checks : check atoms given base last steps = true) : (atoms.get 0).Holds v props := by
  have ⟨final, each⟩ := Bool.and_eq_true_iff.mp checks
  have nogood (i) : ¬ AllTrue (fun i => (atoms.get i).Holds v props) (steps.get i).set := by
    induction i using Nat.strongRecOn with | _ i ih
    obtain ⟨j, le, h⟩ := Table.all_get each (Nat.zero_le i)
    generalize steps.get i = step at h
    cases step with
    | given _ index => exact fun all => Given.sound (proofs.get index) (all.within h)
    | sum => exact fun all =>
        sumFails_sound all (fun _ l => Atom.bound_holds _ (l.trans (.of_eq Nat.beq_eq.symm))) h zero_holds
    | chain => exact propagates_sound (fun k lt => ih k (Nat.lt_of_lt_of_le lt le)) h
  refine Classical.byContradiction fun no => nogood last (AllTrue.within (b := put 1 0) ?_ final)
  exact allTrue_put.mpr ⟨fun _ bit => by simp at bit, iff_of_false no (by decide)⟩

/-! The nogoods that say what each operation means. -/

section
variable {p q r : Prop} {a b t : Rat}

theorem fact (h : p) : ¬ p → False := (· h)
theorem follows (h : p → q) : p → ¬ q → False := fun yes no => no (h yes)
theorem unit : ¬ (0 : Rat) < 1 → False := (· (by decide))

theorem and₁ (h : r = (p ∧ q)) : r → ¬ p → False := follows (h ▸ And.left)
theorem and₂ (h : r = (p ∧ q)) : r → ¬ q → False := follows (h ▸ And.right)
theorem and₃ (h : r = (p ∧ q)) : p → q → ¬ r → False := fun yes => follows (h ▸ And.intro yes)
theorem or₁ (h : r = (p ∨ q)) : p → ¬ r → False := follows (h ▸ Or.inl)
theorem or₂ (h : r = (p ∨ q)) : q → ¬ r → False := follows (h ▸ Or.inr)
theorem or₃ (h : r = (p ∨ q)) : r → ¬ p → ¬ q → False := h ▸ fun either => either.elim
theorem imp₁ (h : r = (p → q)) : ¬ p → ¬ r → False := follows (h ▸ Not.elim)
theorem imp₂ (h : r = (p → q)) : q → ¬ r → False := follows (h ▸ fun yes _ => yes)
theorem imp₃ (h : r = (p → q)) : r → p → ¬ q → False := h ▸ follows
theorem not₁ (h : r = ¬ p) : r → p → False := h ▸ id
theorem not₂ (h : r = ¬ p) : ¬ p → ¬ r → False := follows (h ▸ id)
theorem eq₁ (h : r = (a = b)) : r → ¬ a ≤ b → False := follows (h ▸ fun e => e ▸ Rat.le_refl)
theorem eq₂ (h : r = (a = b)) : r → ¬ b ≤ a → False := follows (h ▸ fun e => e ▸ Rat.le_refl)
theorem eq₃ (h : r = (a = b)) : a ≤ b → b ≤ a → ¬ r → False := fun le => follows (h ▸ Rat.le_antisymm le)

/-- The nogoods of `t = max a b` for the order `le`. -/
abbrev Largest (le : Rat → Rat → Prop) (t a b : Rat) : Prop :=
  (¬ le a t → False) ∧ (¬ le b t → False) ∧ (¬ le t a → ¬ le t b → False)

theorem max_is (a b : Rat) : Largest (· ≤ ·) (max a b) a b := by
  rw [Rat.max_def]; split
  · exact ⟨fact ‹_›, fact Rat.le_refl, fun _ => fact Rat.le_refl⟩
  · exact ⟨fact Rat.le_refl, fact (Rat.le_total.resolve_left ‹_›), fun no _ => no Rat.le_refl⟩

theorem min_is (a b : Rat) : Largest (fun a b => b ≤ a) (min a b) a b := by
  rw [Rat.min_def]; split
  · exact ⟨fact Rat.le_refl, fact ‹_›, fun no _ => no Rat.le_refl⟩
  · exact ⟨fact (Rat.le_total.resolve_left ‹_›), fact Rat.le_refl, fun _ => fact Rat.le_refl⟩

theorem abs_is (a : Rat) : Largest (· ≤ ·) a.abs a (-a) := by grind only [Rat.abs]

theorem then₁ {_ : Decidable p} (h : t = if p then a else b) : p → ¬ t ≤ a → False :=
  fun yes => eq₁ rfl (h.trans (if_pos yes))
theorem then₂ {_ : Decidable p} (h : t = if p then a else b) : p → ¬ a ≤ t → False :=
  fun yes => eq₂ rfl (h.trans (if_pos yes))
theorem else₁ {_ : Decidable p} (h : t = if p then a else b) : ¬ p → ¬ t ≤ b → False :=
  fun no => eq₁ rfl (h.trans (if_neg no))
theorem else₂ {_ : Decidable p} (h : t = if p then a else b) : ¬ p → ¬ b ≤ t → False :=
  fun no => eq₂ rfl (h.trans (if_neg no))
end

end
end Checker
