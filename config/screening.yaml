# yaml-language-server: $schema=study.schema.json
# Fifteen designs for one duty. With `mode: screening` they are ranked from one cavitation-free solution each.
# As it stands it finds their NPSH3 too, so that `python -m benchmarks.screening` can compare the two orders.
duty: {flow: 100 m3/h, head: 40 m, speed: 2900 rpm}
variants: [base, v02, v03]
flows: [1.0]
mesh: coarse
solver: {mode: npsh3}

sweep:
  type: latin-hypercube
  samples: 5
  parameters:
    impeller.blades: {from: 5, to: 7}
    impeller.eye_coefficient: {from: 4.0, to: 5.0}
    impeller.incidence: {from: 0 deg, to: 10 deg}
