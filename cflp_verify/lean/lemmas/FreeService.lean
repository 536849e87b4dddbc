import Play
import Free

/-! ## Where agents choose freely, each is served by its nearest facility. -/

namespace Adversary

theorem nearest_spec (v : Rat) : ∀ l : List Rat, l ≠ [] → nearestTo v l ∈ l ∧ ∀ y ∈ l, dist v (nearestTo v l) ≤ dist v y
  | [y], _ => by simp [nearestTo]
  | y :: z :: rest, _ => by
    have ⟨member, best⟩ := nearest_spec v (z :: rest) nofun
    rw [List.forall_mem_cons, List.mem_cons, nearestTo]
    · split
      · exact ⟨.inl rfl, Rat.le_refl, fun w hw => by have := best w hw; grind only⟩
      · exact ⟨.inr member, by grind only, best⟩
    · nofun

def freeService (s : Setting) (some : 0 < s.capacities.length)
    (room : ∀ j < s.capacities.length, s.n ≤ s.capacities[j]!) : Service s true chosen :=
  have spec {o} (v) (h : s.Allows o) := nearest_spec v o.locations (List.ne_nil_of_length_pos (h.1 ▸ some))
  have index {o} (v) (h : s.Allows o) := List.idxOf_lt_length_of_mem (spec v h).1
  have best {o j} (v) (h : s.Allows o) (hj : j < o.locations.length) :=
    (spec v h).2 o.locations[j]! (by simp [hj])
  { pick := fun o _ v => o.locations.idxOf (nearestTo v o.locations)
    pays := fun _ v h => by simp [chosen, index v h]
    seats := fun x h => ⟨fun i _ => h.1 ▸ index (x i) h,
      fun j hj => Nat.le_trans List.countP_le_length (by simpa using room j hj)⟩
    best := fun v w h _ hj => best v h (hj.elim (· ▸ index w h) (h.1 ▸ ·.2))
    assigned := fun v h hi => best v h (h.1 ▸ (seats_of_allows h).1 _ hi) }

theorem Play.chooses {R ratio} (G : Play R ratio) {x y i v} (j : Nat) (free : R.free ∧ j < R.capacities.length)
    (hx : ∀ i, R.inside (x i)) (hy : ∀ i, R.inside (y i)) (hi : i < R.n) (others : ∀ l < R.n, l ≠ i → x l = y l)
    (at_v : x i = v) : dist v (G.served x i) ≤ dist v (G.place y j) :=
  at_v ▸ G.no_gain hx hy hi others (.inr free)

end Adversary
