"""Selection of an electric submersible pump for a well.

Numbers in brackets are equations of P. D. Lyapkov, "Selecting a Submersible Centrifugal Pump Unit for a Well"
(in Russian, 1987). Values are in SI and pressures absolute; a depth is measured along the hole unless called vertical.
"""
