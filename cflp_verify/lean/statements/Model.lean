/-! ## The model. Agents, ranks and facilities are numbered from 0, and `x[i]!` is entry `i` of `x`. -/

def dist (a b : Rat) : Rat := (a - b).abs

structure Setting where
  n : Nat                                    -- the number of agents
  capacities : List Nat                      -- how many agents each facility can serve
  domain : Option (Rat × Rat) := none        -- the interval of positions, if not the whole line
  sites : Option (List Rat) := none          -- where facilities may stand, if not anywhere
  counts : List Rat → Bool := fun _ => true  -- which true profiles count, if not all

abbrev Setting.InDomain (s : Setting) (v : Rat) : Prop := ∀ d ∈ s.domain, d.1 ≤ v ∧ v ≤ d.2

/-- `x` lists a true position for each agent. -/
abbrev Setting.Profile (s : Setting) (x : List Rat) : Prop :=
  x.length = s.n ∧ (∀ v ∈ x, s.InDomain v) ∧ s.counts x

structure Outcome where
  locations : List Rat   -- where each facility stands
  assignment : List Nat  -- which facility serves each agent
deriving DecidableEq

/-- The outcome places every facility, serves every agent, and exceeds no capacity. -/
abbrev Setting.Allows (s : Setting) (o : Outcome) : Prop :=
  o.locations.length = s.capacities.length ∧ o.assignment.length = s.n ∧
  (∀ j ∈ o.assignment, j < s.capacities.length) ∧
  (∀ j < s.capacities.length, o.assignment.count j ≤ s.capacities[j]!) ∧
  ∀ sites ∈ s.sites, ∀ y ∈ o.locations, y ∈ sites

def Outcome.servedAt (o : Outcome) (i : Nat) : Rat := o.locations[o.assignment[i]!]!

/-- What agent `i`, who truly stands at `v`, pays if it must use the facility that it is assigned. -/
def imposed (o : Outcome) (i : Nat) (v : Rat) : Rat := dist v (o.servedAt i)
