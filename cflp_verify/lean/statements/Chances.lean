import Lotteries

/-- The probability of one outcome. -/
def chance (lottery : Lottery) (o : Outcome) : Rat := expectation lottery fun d => if d = o then 1 else 0
