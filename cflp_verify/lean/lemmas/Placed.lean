import Each
import SortedView

/-! ## What feasibility asks of the locations. -/

/-- There is a location for each facility, and each is a site if it must be. -/
def Setting.Places (s : Setting) (locations : List Rat) : Prop :=
  locations.length = s.capacities.length ∧ ∀ sites ∈ s.sites, ∀ y ∈ locations, y ∈ sites

theorem places_anywhere {s : Setting} {locations : List Rat} (anywhere : s.sites = none)
    (all : locations.length = s.capacities.length) : s.Places locations :=
  ⟨all, by simp [anywhere]⟩

theorem places_on {s : Setting} {locations : List Rat} (sites : List Rat) (only : s.sites = some sites)
    (all : locations.length = s.capacities.length) (on : Each (fun y => SomePlace (y = ·) sites) locations) :
    s.Places locations :=
  ⟨all, by simpa [only] using fun y h => (somePlace_iff.mp (on.all y h)).elim fun _ e => e.2 ▸ e.1⟩
