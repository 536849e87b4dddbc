import LeastDist
import RankCosts

theorem chosen_paysByRank (x : List Rat) {out : Outcome} {ys : List Rat} (placed : out.locations = ys) :
    PaysByRank chosen x out fun _ v => leastDist v ys :=
  fun _ _ => placed ▸ dist_nearestTo ..

theorem freely_paysByRank (x : List Rat) {ys zs : List Rat} (same : ys = zs) :
    PaysByRank chosen x (freely x ys) fun _ v => leastDist v zs :=
  chosen_paysByRank x same
