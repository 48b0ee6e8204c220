"""The one model of a register, which the forecast, the back-test, the ranking and the plan use.

A section of L km, of family f and laid in the year v, has internal faults at the age t at the rate

    L · [wear_f(t) + early_f(t)] · step_f(v) · Π driver factors · L^(γ − 1) · record

`wear` and `early` are Weibull hazards. Third-party faults come at a plain rate, joints have a
Weibull law of their own, and every repair leaves two joints that may fail in turn. All but `wear`
is there only where the data call for it. docs/methods/register-model.md has the whole method.
"""
