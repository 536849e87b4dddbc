import Model
import Ranks

/-! ## A profile seen as an ascending sequence, and statements about a list of places that unfold to plain formulas. -/

/-- `o` lists the sorted reports of a profile `x` in the domain, and goes on ascending beyond them. -/
structure SortedView (s : Setting) (x : List Rat) (o : Nat → Rat) : Prop where
  length : x.length = s.n
  up : Ascending o
  same : ∀ r, r < s.n → sorted x r = o r
  inside : ∀ r, s.InDomain (o r)

theorem exists_sortedView {s : Setting} {x : List Rat} (positive : 0 < s.n) (length : x.length = s.n)
    (inside : ∀ v ∈ x, s.InDomain v) : ∃ o, SortedView s x o :=
  ⟨continued x, length, continued_ascending (by omega), fun _ _ => (continued_eq (by omega)).symm,
    fun _ => inside _ (sorted_mem (by omega))⟩

def EveryPlace (p : Rat → Prop) : List Rat → Prop
  | [] => True
  | [y] => p y
  | y :: rest => p y ∧ EveryPlace p rest

def SomePlace (p : Rat → Prop) : List Rat → Prop
  | [] => False
  | [y] => p y
  | y :: rest => p y ∨ SomePlace p rest

theorem everyPlace_iff {p : Rat → Prop} {ys : List Rat} : EveryPlace p ys ↔ ∀ y ∈ ys, p y := by
  fun_induction EveryPlace p ys <;> simp [*]

theorem somePlace_iff {p : Rat → Prop} {ys : List Rat} : SomePlace p ys ↔ ∃ y ∈ ys, p y := by
  fun_induction SomePlace p ys <;> simp [*]

theorem somePlace_of_mem {z : Rat} {ys : List Rat} (h : z ∈ ys) : SomePlace (z = ·) ys :=
  somePlace_iff.mpr ⟨z, h, rfl⟩

theorem dist_le_dist_iff (v a b : Rat) :
    dist v a ≤ dist v b ↔ (a < b → 2 * v ≤ a + b) ∧ (b < a → a + b ≤ 2 * v) := by
  unfold dist Rat.abs
  grind only

theorem ite_draws {c : Prop} [Decidable c] (p : Rat) (a b : List Rat) (as bs : List (Rat × List Rat)) :
    (if c then (p, a) :: as else (p, b) :: bs) = (p, if c then a else b) :: if c then as else bs := by
  split <;> rfl

theorem ite_no_draws {c : Prop} [Decidable c] : (if c then [] else [] : List (Rat × List Rat)) = [] := ite_self _
