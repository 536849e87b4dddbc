import NearestService
import RankSums

theorem paysLeast_toNearest {s : Setting} {x locations : List Rat} (allowed : s.Allows (toNearest s x locations)) :
    PaysLeast imposed x (toNearest s x locations) locations := fun _ hi => (toNearest_serves allowed hi).2
