# yaml-language-server: $schema=study.schema.json
# NPSH3 and efficiency against eye size and incidence: twelve impellers sized for one duty.
duty: {flow: 300 m3/h, head: 130 m, speed: 1500 rpm, stages: 4}
solver: {mode: npsh3}
keep: none
sweep:
  type: grid
  parameters:
    impeller.eye_diameter: {from: 185 mm, to: 215 mm, steps: 4}
    impeller.incidence: [0 deg, 3 deg, 6 deg]
