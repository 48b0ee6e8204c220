"""What raises or lowers the fault rate: a Weibull law with proportional hazards."""
