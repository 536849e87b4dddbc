import AnyOutcome
import Ratios
import WrittenOut

/-! ## With a number for `n`, an upper bound is one inequality. -/

theorem ratio_written_out {s : Setting} {objective paid ratio} (n : Nat) (size : s.n = n)
    (h : EveryList n fun x => s.Profile x → ∀ rival, s.Allows rival → paid x ≤ ratio * objective x rival) :
    RatioAtMost s objective paid ratio :=
  fun _ rival valid => h.all (valid.1.trans size) valid rival

theorem locations_written_out {o : Outcome} (m : Nat) (size : o.locations.length = m) :
    o.locations = (List.range m).map (o.locations[·]!) :=
  List.ext_getElem (by simp [size]) fun i lt _ => by simp [lt]

theorem location_on_site {s : Setting} {o : Outcome} (h : s.Allows o) (sites : List Rat) (only : s.sites = some sites)
    (j : Nat) (lt : j < s.capacities.length) : o.locations[j]! ∈ sites :=
  h.2.2.2.2 sites only _ (by simp [h.1 ▸ lt])
