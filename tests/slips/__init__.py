"""Wrong units and signs, typed into every kind of input. docs/testing.md has the counts.

The long run takes each kind of numeric input of each example, and of utility-bill's blank with a
quarter and a budget typed in. It multiplies the input by 1,000, divides it by 1,000, flips its
sign, and gives a percentage as a whole number. It does so to the whole block, to the row with the
largest value, and to that value alone. An input that an example leaves blank is not tried.

A slip that moves a headline result by over 1% under a green status fails, unless listed.py has it.
CI runs 25 slips of each model but forecast, tariff and trm, and --thorough adds the rest.
"""
